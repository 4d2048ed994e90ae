/* SPDX-License-Identifier: GPL-2.0-only */
#undef TRACE_SYSTEM
#define TRACE_SYSTEM asap

#if !defined(_TRACE_ASAP_H) || defined(TRACE_HEADER_MULTI_READ)
#define _TRACE_ASAP_H

#include <linux/fs.h>
#include <linux/tracepoint.h>

DECLARE_EVENT_CLASS(asap_app,
	TP_PROTO(pid_t pid, unsigned long file, unsigned long anon),
	TP_ARGS(pid, file, anon),
	TP_STRUCT__entry(
		__field(pid_t, pid)
		__field(unsigned long, file)
		__field(unsigned long, anon)
	),
	TP_fast_assign(
		__entry->pid = pid;
		__entry->file = file;
		__entry->anon = anon;
	),
	TP_printk("pid=%d file=%lu anon=%lu", __entry->pid, __entry->file, __entry->anon)
);

/* file and anon are the pages in the target tables. */
DEFINE_EVENT(asap_app, asap_switch_begin,
	TP_PROTO(pid_t pid, unsigned long file, unsigned long anon),
	TP_ARGS(pid, file, anon)
);

/* file and anon are the entries in the fault logs. */
DEFINE_EVENT(asap_app, asap_switch_end,
	TP_PROTO(pid_t pid, unsigned long file, unsigned long anon),
	TP_ARGS(pid, file, anon)
);

/* file and anon are the pages in the new target tables. */
DEFINE_EVENT(asap_app, asap_tables_updated,
	TP_PROTO(pid_t pid, unsigned long file, unsigned long anon),
	TP_ARGS(pid, file, anon)
);

TRACE_EVENT(asap_prepage_file,
	TP_PROTO(struct inode *inode, pgoff_t index, unsigned int pages, unsigned int absent),
	TP_ARGS(inode, index, pages, absent),
	TP_STRUCT__entry(
		__field(dev_t, dev)
		__field(unsigned long, ino)
		__field(pgoff_t, index)
		__field(unsigned int, pages)
		__field(unsigned int, absent)
	),
	TP_fast_assign(
		__entry->dev = inode->i_sb->s_dev;
		__entry->ino = inode->i_ino;
		__entry->index = index;
		__entry->pages = pages;
		__entry->absent = absent;
	),
	TP_printk("dev=%d:%d ino=%lu index=%lu pages=%u absent=%u",
		  MAJOR(__entry->dev), MINOR(__entry->dev), __entry->ino, __entry->index,
		  __entry->pages, __entry->absent)
);

TRACE_EVENT(asap_prepage_anon,
	TP_PROTO(pid_t pid, unsigned long address, unsigned int pages, unsigned int mapped),
	TP_ARGS(pid, address, pages, mapped),
	TP_STRUCT__entry(
		__field(pid_t, pid)
		__field(unsigned long, address)
		__field(unsigned int, pages)
		__field(unsigned int, mapped)
	),
	TP_fast_assign(
		__entry->pid = pid;
		__entry->address = address;
		__entry->pages = pages;
		__entry->mapped = mapped;
	),
	TP_printk("pid=%d address=%#lx pages=%u mapped=%u", __entry->pid, __entry->address,
		  __entry->pages, __entry->mapped)
);

#endif /* _TRACE_ASAP_H */

#include <trace/define_trace.h>
