/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Runs the policy on page frames. The policy decides at once where a page
 * belongs; a frame that holds a page which belongs elsewhere becomes a chore,
 * and stays one until its page is reported as migrated or removed.
 *
 * The tracker never touches a folio. Its caller does the locking.
 */
#ifndef HYBRID_CACHE_TRACKER_H
#define HYBRID_CACHE_TRACKER_H

#include <linux/list.h>

#include "policy/cache.h"

/* Each is a file in /sys/kernel/mm/hybrid_cache/stats. */
struct hc_counters {
	unsigned long dram_admissions;
	unsigned long pcm_admissions;
	unsigned long dram_hits;
	unsigned long pcm_hits;
	unsigned long misses;
	unsigned long foreground_hits;
	unsigned long foreground_misses;
	unsigned long promotions;
	unsigned long demotions;
	unsigned long evictions;
	unsigned long rescues;
	unsigned long abandoned;
	unsigned long large_folios;
};

/* A chore is given up after this many tries, as for a page that is pinned. */
#define HC_MAX_TRIES 16

struct hc_frame {
	struct hc_page page;
	struct hlist_node chore;
	u8 tries;
	bool awaits_first_use;
};

struct hc_layout {
	unsigned long first_pfn;
	unsigned long end_pfn;
	unsigned long first_pcm_pfn;
	unsigned long end_pcm_pfn;
};

struct hc_tracker {
	struct hc_cache cache;
	struct hc_layout layout;
	struct hc_frame *frames;	/* zeroed, one for each pfn of the layout */
	struct hlist_head due;
	struct hlist_head tried;
	struct hlist_head overdue;	/* tried before, and due again */
	struct hc_counters counters;
};

struct hc_chore {
	unsigned long pfn;
	enum hc_tier destination;	/* HC_ABSENT to evict */
};

/* Keeps the counters. Frames outside @layout are ignored from then on. */
void hc_tracker_start(struct hc_tracker *tracker, struct hc_frame *frames,
		      struct hc_layout layout, unsigned long dram_pages,
		      unsigned long pcm_pages);
/* Returns the frames. */
struct hc_frame *hc_tracker_stop(struct hc_tracker *tracker);

void hc_tracker_add(struct hc_tracker *tracker, unsigned long pfn,
		    bool foreground);
void hc_tracker_access(struct hc_tracker *tracker, unsigned long pfn,
		       struct hc_request request, bool dirty);
void hc_tracker_migrate(struct hc_tracker *tracker, unsigned long to_pfn,
			unsigned long from_pfn);
void hc_tracker_remove(struct hc_tracker *tracker, unsigned long pfn);
/* Takes back a page that was to be evicted, because it is in use. */
void hc_tracker_rescue(struct hc_tracker *tracker, unsigned long pfn);

/* Hands out up to @room due chores, which count as tried from then on. */
unsigned int hc_tracker_take_chores(struct hc_tracker *tracker,
				    struct hc_chore *chores, unsigned int room);
/* Makes the tried chores due again, once the last such chores are handed out. */
void hc_tracker_retry_chores(struct hc_tracker *tracker);

#endif
