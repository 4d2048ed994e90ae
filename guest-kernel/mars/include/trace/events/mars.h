/* SPDX-License-Identifier: GPL-2.0-only */
#undef TRACE_SYSTEM
#define TRACE_SYSTEM mars

#if !defined(_TRACE_MARS_H) || defined(TRACE_HEADER_MULTI_READ)
#define _TRACE_MARS_H

#include <linux/tracepoint.h>

DECLARE_EVENT_CLASS(mars_slots,
	TP_PROTO(int area, unsigned long first, unsigned long pages, unsigned int owner),
	TP_ARGS(area, first, pages, owner),
	TP_STRUCT__entry(
		__field(int, area)
		__field(unsigned int, owner)
		__field(unsigned long, first)
		__field(unsigned long, pages)
	),
	TP_fast_assign(
		__entry->area = area;
		__entry->owner = owner;
		__entry->first = first;
		__entry->pages = pages;
	),
	TP_printk("area=%d first=%lu pages=%lu owner=%u",
		  __entry->area, __entry->first, __entry->pages, __entry->owner)
);

DEFINE_EVENT(mars_slots, mars_open_extent,
	TP_PROTO(int area, unsigned long first, unsigned long pages, unsigned int owner),
	TP_ARGS(area, first, pages, owner));

DEFINE_EVENT(mars_slots, mars_read_extent,
	TP_PROTO(int area, unsigned long first, unsigned long pages, unsigned int owner),
	TP_ARGS(area, first, pages, owner));

DEFINE_EVENT(mars_slots, mars_discard,
	TP_PROTO(int area, unsigned long first, unsigned long pages, unsigned int owner),
	TP_ARGS(area, first, pages, owner));

TRACE_EVENT(mars_launch,
	TP_PROTO(u64 cgroup, unsigned int owner),
	TP_ARGS(cgroup, owner),
	TP_STRUCT__entry(
		__field(u64, cgroup)
		__field(unsigned int, owner)
	),
	TP_fast_assign(
		__entry->cgroup = cgroup;
		__entry->owner = owner;
	),
	TP_printk("cgroup=%llu owner=%u", __entry->cgroup, __entry->owner)
);

TRACE_EVENT(mars_reserve,
	TP_PROTO(unsigned long pages),
	TP_ARGS(pages),
	TP_STRUCT__entry(__field(unsigned long, pages)),
	TP_fast_assign(__entry->pages = pages;),
	TP_printk("pages=%lu", __entry->pages)
);

TRACE_EVENT(mars_writeback_paused,
	TP_PROTO(unsigned int ms),
	TP_ARGS(ms),
	TP_STRUCT__entry(__field(unsigned int, ms)),
	TP_fast_assign(__entry->ms = ms;),
	TP_printk("ms=%u", __entry->ms)
);

#endif /* _TRACE_MARS_H */

#include <trace/define_trace.h>
