// SPDX-License-Identifier: GPL-2.0-or-later
/* LRU over all of memory. A new page takes its victim's frame and stays there. */
#include "queue.h"

#define ONLY_QUEUE 0

void hc_lru_access(struct hc_cache *cache, struct hc_page *page,
		   struct hc_request request)
{
	page->written |= request.write;
	if (page->tier == HC_ABSENT) {
		if (hc_free_tier(cache) == HC_ABSENT)
			hc_evict(cache, hc_oldest(cache, ONLY_QUEUE));
		hc_set_tier(cache, page, hc_free_tier(cache));
	}
	hc_make_newest(cache, page, ONLY_QUEUE);
}
