// SPDX-License-Identifier: GPL-2.0-only
/*
 * The stored form of a plan. Reading fails with -ENOENT for an empty file, -EPROTONOSUPPORT for
 * another version and -EBADMSG for damage, which includes a write that was cut short.
 */

#include <linux/crc32.h>
#include <linux/fadvise.h>
#include <linux/fs.h>
#include <linux/mm.h>
#include <linux/slab.h>

#include "plan.h"

static size_t bytes_of(u32 entries)
{
	return (size_t)entries * sizeof(struct pf_entry);
}

static u32 header_crc(const struct pf_header *header)
{
	return crc32(~0, header, offsetof(struct pf_header, crc));
}

static u32 list_crc(const struct pf_list *list)
{
	return crc32(~0, list->entries, bytes_of(list->count));
}

static int read_exactly(struct file *file, void *buffer, size_t size, loff_t position)
{
	ssize_t done = kernel_read(file, buffer, size, &position);

	if (done < 0)
		return done;
	return done == size ? 0 : -EBADMSG;
}

static int read_header(struct file *file, struct pf_header *header)
{
	int err = read_exactly(file, header, sizeof(*header), 0);

	if (err)
		return err;
	if (header->magic != PF_PLAN_MAGIC)
		return -EBADMSG;
	if (header->version != PF_PLAN_VERSION)
		return -EPROTONOSUPPORT;
	if (header->crc != header_crc(header) || header->nr_volumes > PF_MAX_VOLUMES ||
	    header->nr_traced > PF_MAX_ENTRIES || header->nr_scheduled > header->nr_traced)
		return -EBADMSG;
	if (i_size_read(file_inode(file)) !=
	    sizeof(*header) + bytes_of(header->nr_scheduled) + bytes_of(header->nr_traced))
		return -EBADMSG;
	return 0;
}

static bool is_sound(const struct pf_entry *entry)
{
	return entry->kind < PF_NR_KINDS && entry->count &&
	       (entry->kind == PF_DATA) == (entry->ino != 0) &&
	       entry->start <= (MAX_LFS_FILESIZE >> PAGE_SHIFT) - entry->count;
}

static int read_list(struct file *file, loff_t position, u32 count, u32 crc, struct pf_list *out)
{
	struct pf_list list = { kvmalloc(bytes_of(count), GFP_KERNEL), count };
	int err;

	if (!list.entries)
		return -ENOMEM;
	err = read_exactly(file, list.entries, bytes_of(count), position);
	if (!err && list_crc(&list) != crc)
		err = -EBADMSG;
	for (u32 i = 0; !err && i < count; i++)
		if (!is_sound(&list.entries[i]))
			err = -EBADMSG;
	if (!err)
		swap(*out, list);
	kvfree(list.entries);
	return err;
}

/* Reads no more than prefetching needs, as the app is already running. */
int pf_plan_read_schedule(struct file *file, struct pf_plan *plan)
{
	struct pf_header *header = &plan->header;
	loff_t size = i_size_read(file_inode(file));

	if (!size)
		return -ENOENT;
	/* One request for the header and the schedule, which is the shorter list. */
	vfs_fadvise(file, 0, sizeof(*header) + size / 2, POSIX_FADV_WILLNEED);
	return read_header(file, header) ?:
	       read_list(file, sizeof(*header), header->nr_scheduled, header->schedule_crc,
			 &plan->schedule);
}

int pf_plan_read_trace(struct file *file, struct pf_plan *plan)
{
	const struct pf_header *header = &plan->header;

	return read_list(file, sizeof(*header) + bytes_of(header->nr_scheduled), header->nr_traced,
			 header->trace_crc, &plan->trace);
}

static int write_exactly(struct file *file, const void *buffer, size_t size, loff_t *position)
{
	ssize_t done = size ? kernel_write(file, buffer, size, position) : 0;

	if (done < 0)
		return done;
	return done == size ? 0 : -ENOSPC;
}

/* Completes the header and writes the plan to an empty file. */
int pf_plan_write(struct file *file, struct pf_plan *plan)
{
	const struct pf_list *schedule = &plan->schedule, *trace = &plan->trace;
	struct pf_header *header = &plan->header;
	loff_t position = 0;

	header->magic = PF_PLAN_MAGIC;
	header->version = PF_PLAN_VERSION;
	header->nr_scheduled = schedule->count;
	header->nr_traced = trace->count;
	header->schedule_crc = list_crc(schedule);
	header->trace_crc = list_crc(trace);
	header->crc = header_crc(header);

	return write_exactly(file, header, sizeof(*header), &position) ?:
	       write_exactly(file, schedule->entries, bytes_of(schedule->count), &position) ?:
	       write_exactly(file, trace->entries, bytes_of(trace->count), &position);
}

void pf_plan_free(struct pf_plan *plan)
{
	kvfree(plan->schedule.entries);
	kvfree(plan->trace.entries);
	memset(plan, 0, sizeof(*plan));
}
