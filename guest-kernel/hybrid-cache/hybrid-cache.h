/* SPDX-License-Identifier: GPL-2.0-only */
/* What the files of mm/hybrid-cache share. */
#ifndef HYBRID_CACHE_INTERNAL_H
#define HYBRID_CACHE_INTERNAL_H

#include <linux/cleanup.h>
#include <linux/mm.h>
#include <linux/spinlock.h>

#include "tracker.h"

struct hybrid_cache {
	/* Guards the tracker. It nests inside i_pages and page table locks. */
	spinlock_t lock;
	struct hc_tracker tracker;
	int node[HC_TIERS];
};

extern struct hybrid_cache hybrid_cache;

/* Anonymous and shmem pages are not buffer cache: they have no file to go to. */
static inline bool hc_is_file_cache(struct folio *folio)
{
	return READ_ONCE(folio->mapping) && !folio_mapping_flags(folio) &&
	       !folio_test_swapbacked(folio);
}

/* core.c. The caller serialises these. A size of 0 is chosen from the nodes. */
int hc_enable(unsigned long dram_pages, unsigned long pcm_pages);
void hc_disable(void);

/* mover.c */
void hc_mover_wake(void);
void hc_mover_stop(void);

/* recorder.c. The caller serialises all but hc_record(). */
int hc_recorder_start(unsigned long capacity);
void hc_recorder_stop(void);
void hc_record(struct folio *folio, struct hc_request request);
unsigned long hc_recorder_capacity(void);
unsigned long hc_recorder_lost(void);
ssize_t hc_recorder_read(char *buffer, loff_t offset, size_t size);

#endif
