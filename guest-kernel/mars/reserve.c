// SPDX-License-Identifier: GPL-2.0-only
/* The adaptive watermarks (section 3.4 and figure 7): memory kept free for the next relaunch. */
#include <linux/mm.h>
#include <trace/events/mars.h>

#include "core.h"

unsigned long mars_reserve_pages;
static DEFINE_MUTEX(reserve_lock);

/* What is free or could be freed. */
unsigned long mars_usable_pages(void)
{
	unsigned long pages = global_zone_page_state(NR_FREE_PAGES);
	enum lru_list lru;

	for_each_evictable_lru(lru)
		pages += global_node_page_state(NR_LRU_BASE + lru);
	return pages;
}

/*
 * The stock watermarks are evenly spaced, so they can be worked out from raised ones, even after a
 * sysctl has set them anew. The minimum stays, so nobody enters direct reclaim any sooner.
 */
void mars_raise_watermarks(unsigned long *watermarks, unsigned long pages)
{
	unsigned long step = watermarks[WMARK_HIGH] - watermarks[WMARK_LOW];

	watermarks[WMARK_LOW] = watermarks[WMARK_MIN] + step + pages;
	watermarks[WMARK_HIGH] = watermarks[WMARK_LOW] + step;
	watermarks[WMARK_PROMO] = watermarks[WMARK_HIGH] + step;
}

/* Pages are not swapped in to a node without cores, such as PCM. */
static bool takes_swap_ins(struct zone *zone)
{
	return managed_zone(zone) && node_state(zone_to_nid(zone), N_CPU);
}

static void share_among_zones(unsigned long pages)
{
	unsigned long total = 0;
	struct zone *zone;

	for_each_zone(zone)
		if (takes_swap_ins(zone))
			total += zone_managed_pages(zone);
	for_each_zone(zone) {
		unsigned long share = mult_frac(pages, zone_managed_pages(zone), total);

		if (!takes_swap_ins(zone))
			continue;
		spin_lock_irq(&zone->lock);
		mars_raise_watermarks(zone->_watermark, share);
		spin_unlock_irq(&zone->lock);
		if (pages && zone_page_state(zone, NR_FREE_PAGES) < low_wmark_pages(zone))
			wakeup_kswapd(zone, GFP_KERNEL, 0, zone_idx(zone));
	}
}

void mars_update_reserve(void)
{
	unsigned int percent = READ_ONCE(mars_settings.reserve_limit_percent);
	unsigned long pages = 0;

	guard(mutex)(&reserve_lock);
	if (percent && mars_enabled() && !mars_launching())
		pages = min(mars_largest_background_swap(), mars_usable_pages() * percent / 100);
	if (pages || mars_reserve_pages)
		share_among_zones(pages);
	if (pages != mars_reserve_pages)
		trace_mars_reserve(pages);
	WRITE_ONCE(mars_reserve_pages, pages);
}
