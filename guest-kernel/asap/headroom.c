// SPDX-License-Identifier: GPL-2.0-only
/*
 * The reclaim_ahead setting. Prepaging takes memory faster than kswapd alone frees it, so the
 * threads can use up all above the minimum watermark and leave the app to reclaim for its own
 * allocations. With this setting they free what they are about to take, on their own cores.
 */
#include <linux/mm.h>
#include <linux/sched/mm.h>
#include <linux/swap.h>

#include "state.h"
#include "workers.h"

static bool has_headroom(struct zonelist *zones, unsigned int pages)
{
	struct zoneref *cursor;
	struct zone *zone;

	for_each_zone_zonelist(zone, cursor, zones, gfp_zone(GFP_HIGHUSER_MOVABLE)) {
		unsigned long halfway = (min_wmark_pages(zone) + low_wmark_pages(zone)) / 2;

		if (zone_page_state(zone, NR_FREE_PAGES) > halfway + pages)
			return true;
	}
	return false;
}

/* Reclaims until @pages can be taken with half the room under the low watermark left to the app. */
void asap_make_headroom(const struct asap_job *job, unsigned int pages)
{
	struct zonelist *zones = node_zonelist(numa_node_id(), GFP_HIGHUSER_MOVABLE);
	unsigned long freed, total = 0;
	unsigned int flags;

	while (asap_settings.reclaim_ahead && total < pages && !READ_ONCE(job->cancelled) &&
	       !has_headroom(zones, pages)) {
		fs_reclaim_acquire(GFP_HIGHUSER_MOVABLE);
		flags = memalloc_noreclaim_save();
		freed = try_to_free_pages(zones, 0, GFP_HIGHUSER_MOVABLE, NULL);
		memalloc_noreclaim_restore(flags);
		fs_reclaim_release(GFP_HIGHUSER_MOVABLE);
		if (!freed)
			break;
		total += freed;
		asap_count(ASAP_RECLAIMED, freed);
	}
}
