// SPDX-License-Identifier: GPL-2.0-only
/* Background trimming (section 3.4): empty extents are discarded, in runs, on an idle device. */
#include <linux/blkdev.h>
#include <linux/part_stat.h>
#include <linux/sizes.h>
#include <linux/swap.h>
#include <linux/swapops.h>
#include <trace/events/mars.h>

#include "core.h"
#include "extents.h"

#define IDLE_TIME (HZ / 4)
/* A launch that begins meanwhile waits for one request at most. */
#define MOST_PAGES (SZ_16M / PAGE_SIZE)

static struct activity {
	unsigned long sectors;
	unsigned long since;
} last_activity[MAX_SWAPFILES];

static bool is_idle(struct swap_info_struct *si)
{
	struct block_device *disk = bdev_whole(si->bdev);
	struct activity *last = &last_activity[si->type];
	unsigned long sectors = part_stat_read(disk, sectors[STAT_READ]) +
				part_stat_read(disk, sectors[STAT_WRITE]);

	if (sectors != last->sectors)
		*last = (struct activity){ .sectors = sectors, .since = jiffies };
	return !mars_launching() && time_after(jiffies, last->since + IDLE_TIME);
}

/* The slots are allocated for as long as the discard takes, so that no page is written to them. */
static unsigned long claim_stale_run(struct swap_info_struct *si, unsigned long *first)
{
	unsigned int index, length;
	unsigned long count = 0;
	struct mars_map *map;

	spin_lock(&si->lock);
	map = mars_maps[si->type];
	length = map ? mars_map_stale_run(map, MOST_PAGES >> map->shift, &index) : 0;
	if (length) {
		*first = mars_extent_start(map, index);
		while (*first + count < mars_extent_end(map, index + length - 1) &&
		       swap_claim_slot(si, *first + count))
			count++;
	}
	spin_unlock(&si->lock);
	return count;
}

static void release_run(struct swap_info_struct *si, unsigned long first, unsigned long count)
{
	struct mars_map *map;
	unsigned long slot;

	for (slot = first; slot < first + count; slot++) {
		swp_entry_t entry = swp_entry(si->type, slot);

		swapcache_free_entries(&entry, 1);
	}
	spin_lock(&si->lock);
	map = mars_maps[si->type];
	for (slot = first; map && slot < first + count; slot += 1UL << map->shift) {
		map->extents[slot >> map->shift].stale = false;
		atomic_long_inc(&mars_counters.extents_discarded);
	}
	spin_unlock(&si->lock);
}

static void discard_area(struct swap_info_struct *si)
{
	unsigned long first, count;

	if (!READ_ONCE(mars_maps[si->type]) || !bdev_max_discard_sectors(si->bdev))
		return;
	/* With swapon's discard option, the stock code has done it already. */
	if (data_race(si->flags & SWP_PAGE_DISCARD))
		return;
	while (is_idle(si) && (count = claim_stale_run(si, &first))) {
		trace_mars_discard(si->type, first, count, 0);
		swap_discard_slots(si, first, count);
		atomic_long_inc(&mars_counters.discard_requests);
		release_run(si, first, count);
		cond_resched();
	}
}

void mars_discard_if_idle(void)
{
	unsigned int type;

	for (type = 0; type < MAX_SWAPFILES; type++) {
		struct swap_info_struct *si = mars_get_area(type);

		if (si) {
			discard_area(si);
			put_swap_device(si);
		}
	}
}
