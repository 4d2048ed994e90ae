/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Plans: what a launch reads, the order in which to prefetch it, and how that order is chosen.
 * Sections (§) and algorithms are those of Ryu and others, "Fast Application Launch on Personal
 * Computing/Communication Devices", FAST 2023.
 */
#ifndef _MM_PARALFETCH_PLAN_H
#define _MM_PARALFETCH_PLAN_H

#include <linux/bits.h>
#include <linux/types.h>
#include <linux/uuid.h>

struct file;

/* The cache that a range is read into. A kind can depend only on those before it. */
enum pf_kind {
	PF_TABLE,	/* F2FS: blocks of the node address table, by their number in it */
	PF_NODE,	/* F2FS: inodes and index blocks, by node ID */
	PF_BLOCK,	/* ext4: any metadata, by page of the block device */
	PF_DATA,	/* pages of a file, or of an F2FS directory */
	PF_NR_KINDS
};

#define PF_TOUCH	BIT(0)	/* in a log: the app used these pages; this was no disk read */
#define PF_UNUSED	BIT(1)	/* in a trace: read-ahead that the app never used */
#define PF_CONTINUES	BIT(2)	/* in a trace: the same request as the entry before */
#define PF_JOINS	BIT(3)	/* in a schedule: to be one request with the entry before */
#define PF_MAPPED	BIT(4)	/* in a log: a touch that fault-around would have widened */
#define PF_NEARBY	BIT(5)	/* in a trace: unused, but in the fault-around window of a touch */

#define PF_NEVER_DUE	U32_MAX

/**
 * struct pf_entry - A range of pages in a log, a trace or a schedule.
 * @start: Its first page.
 * @block: The page of the device where that was when it was traced, or 0. Only a hint.
 * @count: Its length in pages.
 * @dev: The file system's block device.
 * @ino: The file, or 0 for metadata.
 * @stamp: The file's version when it was traced, or 0 if any version will do.
 * @needs: How many of the trace's PF_NODE and PF_BLOCK entries must be asked for before it.
 * @due_us: The CPU time that the launch had taken when it first used any of it.
 * @kind: An enum pf_kind.
 * @flags: PF_TOUCH and those after it.
 */
struct pf_entry {
	u64 start;
	u64 block;
	u32 count;
	u32 dev;
	u32 ino;
	u32 stamp;
	u32 needs;
	u32 due_us;
	u32 kind;
	u32 flags;
};

#define PF_MAX_ENTRIES	BIT(18)

struct pf_list {
	struct pf_entry *entries;	/* from kvmalloc() */
	u32 count;
};

/* Whether pf_entry.needs counts it. Tables are not counted, as they move to the very front. */
static inline bool pf_is_prerequisite(const struct pf_entry *entry)
{
	return entry->kind == PF_NODE || entry->kind == PF_BLOCK;
}

/* The pages of their file between the two; huge if @second does not lie after @first in it. */
static inline u64 pf_hole(const struct pf_entry *first, const struct pf_entry *second)
{
	if (first->kind != second->kind || first->dev != second->dev || first->ino != second->ino)
		return U64_MAX;
	return second->start - (first->start + first->count);
}

static inline bool pf_adjoins(const struct pf_entry *first, const struct pf_entry *second)
{
	return !pf_hole(first, second);
}

/* The pages of the device between the two; huge if @second does not lie after @first. */
static inline u64 pf_gap(const struct pf_entry *first, const struct pf_entry *second)
{
	return second->block - (first->block + first->count);
}

#define PF_MAX_BRIDGE_KB	64

enum pf_policy { PF_PARALFETCH, PF_SORTED, PF_INORDER };

/* All that decides how a trace becomes a schedule. */
struct pf_order {
	u32 policy;
	u32 trim;
	u32 shift_kb;
	u32 merge_distance;
	u32 gather;
	u32 bridge_kb;
	u32 hole_kb;
};

struct pf_device {
	u32 queue_depth;	/* 1 without a command queue */
	u32 latency_us;		/* of one page; 0 if it could not be measured */
	u32 kb_per_ms;
};

static inline bool pf_has_queue(const struct pf_device *device)
{
	return device->queue_depth > 1;
}

#define PF_MAX_VOLUMES	8

struct pf_volume_id {
	u32 dev;
	uuid_t uuid;
};

#define PF_PLAN_MAGIC	0x4e4c5050	/* "PPLN" */
#define PF_PLAN_VERSION	1

/* A stored plan is this, the schedule and the trace, in the machine's byte order. */
struct pf_header {
	u32 magic;
	u32 version;
	u32 nr_scheduled;
	u32 nr_traced;
	u32 schedule_crc;
	u32 trace_crc;
	u32 duration_ms;	/* of the launch that was learnt */
	u32 steps;		/* that dynamic scheduling has taken */
	u32 settled;		/* it has ended */
	u32 fitted_shift_kb;	/* these two by forecast.c, or 0 */
	u32 fitted_distance;
	struct pf_order order;
	struct pf_device device;
	u32 nr_volumes;
	struct pf_volume_id volumes[PF_MAX_VOLUMES];
	u32 crc;		/* of all the above */
};

/* The trace is kept beside the schedule, because a merge cannot be undone. */
struct pf_plan {
	struct pf_header header;
	struct pf_list schedule;
	struct pf_list trace;
};

#define PF_AUTO		(-1)

enum pf_thresholds { PF_FROM_DEVICE, PF_FROM_PAPER };

/* The settings that bear on scheduling; docs/paralfetch.md describes each. */
struct pf_tuning {
	int policy;
	int thresholds;
	int shift_kb;
	int merge_distance;
	int bridge_kb;
	int hole_kb;
	int window_kb;
	int trim;
	int dynamic;
	int stall_percent;
	int stale_percent;
};

/* What was seen of one prefetched launch. */
struct pf_outcome {
	u64 planned_bytes;
	u64 read_bytes;		/* by the thread and the app together */
	u32 stalls;		/* the app's waits for I/O while the thread ran */
	u32 untraced;		/* the app's requests that the trace lacks */
	u32 changed_files;
};

enum pf_verdict { PF_KEEP, PF_WARM, PF_STALE, PF_ADVANCE, PF_SETTLE };

/* schedule.c */
int pf_shift_metadata(struct pf_list *list, u32 shift_kb);
int pf_merge_ranges(struct pf_list *list, u32 distance, u32 hole_kb);
int pf_schedule(const struct pf_list *trace, const struct pf_order *order, struct pf_list *out);
u32 pf_count_requests(const struct pf_list *trace);

/* gather.c */
int pf_gather_neighbours(struct pf_list *list, u32 distance, u32 bridge_kb);

/* forecast.c */
u64 pf_forecast_wait_us(const struct pf_list *schedule, const struct pf_device *device);
int pf_fit_to_launch(struct pf_plan *plan);

/* tuning.c */
struct pf_order pf_order_for_device(const struct pf_device *device);
struct pf_order pf_choose_order(const struct pf_tuning *tuning, const struct pf_header *header);
u32 pf_choose_window_kb(const struct pf_tuning *tuning, const struct pf_device *device);
enum pf_verdict pf_judge(const struct pf_tuning *tuning, const struct pf_plan *plan,
			 const struct pf_outcome *outcome);

/* plan.c */
int pf_plan_read_schedule(struct file *file, struct pf_plan *plan);
int pf_plan_read_trace(struct file *file, struct pf_plan *plan);
int pf_plan_write(struct file *file, struct pf_plan *plan);
void pf_plan_free(struct pf_plan *plan);

#endif
