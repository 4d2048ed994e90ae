// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The policy of Oh, Kang, Lee and Eom, "A Buffer Cache Algorithm for Hybrid
 * Memory Architecture in Mobile Devices", section 3. The letters are those of
 * its figure 1. Each tier has one queue, under the tier's own number.
 *
 * Migration is lazy: the policy never hears that an app has changed state, so
 * a page moves only when it is referenced or pushed out.
 */
#include "queue.h"

/* A page is hot once its reference count is "bigger than two". */
#define HOT_REFERENCES 3

/*
 * A candidate that has references gives one up and starts again as the newest.
 * The paper sets no limit to the search; ours bounds the time under a lock.
 */
static struct hc_page *choose_victim(struct hc_cache *cache, enum hc_tier tier)
{
	struct hc_page *candidate = hc_oldest(cache, tier);
	int chances = HC_MAX_SECOND_CHANCES;

	while (candidate->references && chances--) {
		candidate->references--;
		hc_make_newest(cache, candidate, tier);
		candidate = hc_oldest(cache, tier);
	}
	return candidate;
}

static void place(struct hc_cache *cache, struct hc_page *page,
		  enum hc_tier tier)
{
	hc_make_newest(cache, page, tier);
	hc_set_tier(cache, page, tier);
}

/* Rule g */
static void make_room_in_pcm(struct hc_cache *cache)
{
	if (hc_is_full(cache, HC_PCM))
		hc_evict(cache, choose_victim(cache, HC_PCM));
}

/* Rule f */
static void make_room_in_dram(struct hc_cache *cache)
{
	if (!hc_is_full(cache, HC_DRAM))
		return;
	if (!cache->capacity[HC_PCM]) {
		hc_evict(cache, choose_victim(cache, HC_DRAM));
		return;
	}
	make_room_in_pcm(cache);
	place(cache, choose_victim(cache, HC_DRAM), HC_PCM);
}

/* The victim from DRAM takes the frame that @page leaves, so none is evicted. */
static void promote(struct hc_cache *cache, struct hc_page *page)
{
	if (hc_is_full(cache, HC_DRAM))
		place(cache, choose_victim(cache, HC_DRAM), HC_PCM);
	place(cache, page, HC_DRAM);
}

static bool belongs_in_dram(const struct hc_cache *cache,
			    const struct hc_page *page, bool foreground)
{
	if (!cache->capacity[HC_DRAM] || page->references < HOT_REFERENCES)
		return false;			/* rule b */
	if (foreground)
		return page->written;		/* rule a, or else c */
	return true;				/* rule d */
}

enum hc_tier hc_hybrid_placement(const struct hc_cache *cache, bool foreground)
{
	if (foreground)
		return cache->capacity[HC_DRAM] ? HC_DRAM : HC_PCM;
	return cache->capacity[HC_PCM] ? HC_PCM : HC_DRAM;
}

static void admit(struct hc_cache *cache, struct hc_page *page, bool foreground)
{
	enum hc_tier tier = hc_hybrid_placement(cache, foreground);

	if (tier == HC_DRAM)
		make_room_in_dram(cache);
	else
		make_room_in_pcm(cache);
	place(cache, page, tier);
}

void hc_hybrid_access(struct hc_cache *cache, struct hc_page *page,
		      struct hc_request request)
{
	page->written |= request.write;
	if (page->tier == HC_ABSENT) {
		admit(cache, page, request.foreground);
		return;
	}

	if (page->references + 1)
		page->references++;
	if (page->tier == HC_DRAM) {
		if (request.foreground)		/* or else rule e */
			hc_make_newest(cache, page, HC_DRAM);
	} else if (belongs_in_dram(cache, page, request.foreground)) {
		promote(cache, page);
	} else {
		hc_make_newest(cache, page, HC_PCM);
	}
}
