/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the policies are built from. Every operation takes constant time. */
#ifndef HYBRID_CACHE_POLICY_QUEUE_H
#define HYBRID_CACHE_POLICY_QUEUE_H

#include "cache.h"

static inline bool hc_is_queued(const struct hc_page *page)
{
	return page->newer;
}

static inline struct hc_page *hc_oldest(struct hc_cache *cache, int queue)
{
	return cache->queues[queue].head.newer;
}

static inline void hc_dequeue(struct hc_cache *cache, struct hc_page *page)
{
	if (!hc_is_queued(page))
		return;
	page->newer->older = page->older;
	page->older->newer = page->newer;
	page->newer = NULL;
	cache->queues[page->queue].length--;
}

static inline void hc_make_newest(struct hc_cache *cache, struct hc_page *page,
				  int queue)
{
	struct hc_page *head = &cache->queues[queue].head;

	hc_dequeue(cache, page);
	page->queue = queue;
	page->newer = head;
	page->older = head->older;
	head->older->newer = page;
	head->older = page;
	cache->queues[queue].length++;
}

static inline bool hc_is_full(const struct hc_cache *cache, enum hc_tier tier)
{
	return cache->used[tier] >= cache->capacity[tier];
}

/* Tells the owner, after the books are right. */
void hc_set_tier(struct hc_cache *cache, struct hc_page *page, enum hc_tier to);
void hc_evict(struct hc_cache *cache, struct hc_page *page);
/* DRAM, then PCM, then HC_ABSENT: for policies that see one kind of memory. */
enum hc_tier hc_free_tier(const struct hc_cache *cache);

#endif
