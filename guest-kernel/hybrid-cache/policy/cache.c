// SPDX-License-Identifier: GPL-2.0-or-later
#include "queue.h"

void hc_init(struct hc_cache *cache, unsigned long dram_pages,
	     unsigned long pcm_pages, hc_moved_fn *moved)
{
	int i;

	*cache = (struct hc_cache){
		.capacity = { [HC_DRAM] = dram_pages, [HC_PCM] = pcm_pages },
		.moved = moved,
	};
	for (i = 0; i < HC_QUEUES; i++) {
		struct hc_page *head = &cache->queues[i].head;

		head->newer = head;
		head->older = head;
	}
}

static void record_tier(struct hc_cache *cache, struct hc_page *page,
			enum hc_tier to)
{
	if (page->tier != HC_ABSENT)
		cache->used[page->tier]--;
	if (to != HC_ABSENT)
		cache->used[to]++;
	page->tier = to;
}

void hc_set_tier(struct hc_cache *cache, struct hc_page *page, enum hc_tier to)
{
	enum hc_tier from = page->tier;

	record_tier(cache, page, to);
	cache->moved(cache, page, from);
}

void hc_forget(struct hc_cache *cache, struct hc_page *page)
{
	hc_dequeue(cache, page);
	record_tier(cache, page, HC_ABSENT);
	*page = (struct hc_page){ 0 };
}

void hc_evict(struct hc_cache *cache, struct hc_page *page)
{
	hc_dequeue(cache, page);
	hc_set_tier(cache, page, HC_ABSENT);
	*page = (struct hc_page){ 0 };
}

void hc_rename(struct hc_page *from, struct hc_page *to)
{
	*to = *from;
	*from = (struct hc_page){ 0 };
	if (hc_is_queued(to)) {
		to->newer->older = to;
		to->older->newer = to;
	}
}

enum hc_tier hc_free_tier(const struct hc_cache *cache)
{
	if (!hc_is_full(cache, HC_DRAM))
		return HC_DRAM;
	return hc_is_full(cache, HC_PCM) ? HC_ABSENT : HC_PCM;
}
