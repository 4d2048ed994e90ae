// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The full version of Johnson and Shasha's 2Q (VLDB 1994), with the sizes that
 * they recommend. A new page takes its victim's frame and stays there.
 */
#include "queue.h"

enum {
	A1_IN,		/* pages seen once, first in, first out */
	A1_OUT,		/* the names alone of those that have left A1_IN */
	A_MAIN,		/* pages that came back, by LRU */
};

static void reclaim_frame(struct hc_cache *cache)
{
	unsigned long size = cache->capacity[HC_DRAM] + cache->capacity[HC_PCM];
	struct hc_page *victim;

	if (cache->queues[A1_IN].length <= size / 4) {
		hc_evict(cache, hc_oldest(cache, A_MAIN));
		return;
	}
	victim = hc_oldest(cache, A1_IN);
	hc_evict(cache, victim);
	hc_make_newest(cache, victim, A1_OUT);
	if (cache->queues[A1_OUT].length > size / 2)
		hc_dequeue(cache, hc_oldest(cache, A1_OUT));
}

void hc_two_queue_access(struct hc_cache *cache, struct hc_page *page,
			 struct hc_request request)
{
	int queue;

	page->written |= request.write;
	if (page->tier != HC_ABSENT) {
		if (page->queue == A_MAIN)
			hc_make_newest(cache, page, A_MAIN);
		return;
	}

	queue = hc_is_queued(page) ? A_MAIN : A1_IN;
	hc_dequeue(cache, page);
	if (hc_free_tier(cache) == HC_ABSENT)
		reclaim_frame(cache);
	hc_make_newest(cache, page, queue);
	hc_set_tier(cache, page, hc_free_tier(cache));
}
