// SPDX-License-Identifier: GPL-2.0-only
/*
 * Reads a relaunched app's extents into the swap cache (section 3.3). A worker goes through them in
 * the area's order, and a fault or a prepaging thread that gets to one first reads it at once.
 * Mapping is left to the ordinary fault, which settles all races with fork, exit and swapoff.
 */
#include <linux/mempolicy.h>
#include <linux/pagemap.h>
#include <linux/sizes.h>
#include <linux/swap.h>
#include <linux/swap_cgroup.h>
#include <linux/workqueue.h>
#include <trace/events/mars.h>

#include "../swap.h"
#include "core.h"
#include "extents.h"

/* Enough to keep the device busy, and little for the app's other reads to wait behind. */
#define PAGES_IN_FLIGHT (SZ_1M / PAGE_SIZE)
#define READ_GFP (GFP_HIGHUSER_MOVABLE | __GFP_NORETRY | __GFP_NOWARN)

/* One word, so that it is read and changed without a lock. An owner of 0 reads nothing. */
union reading {
	struct {
		u32 launch;
		u32 owner;
	};
	u64 word;
};

static atomic64_t current_reading;
/* An app that is larger than memory must not push out what has just been read for it. */
static atomic_long_t pages_allowed;

static union reading get_reading(void)
{
	return (union reading){ .word = atomic64_read(&current_reading) };
}

static bool goes_on(union reading reading)
{
	return get_reading().word == reading.word && atomic_long_read(&pages_allowed) > 0;
}

static bool is_only_on_flash(struct swap_info_struct *si, unsigned long slot)
{
	unsigned char state = READ_ONCE(si->swap_map[slot]);

	return state && state != SWAP_MAP_BAD && !(state & SWAP_HAS_CACHE);
}

static void read_slots(struct swap_info_struct *si, unsigned long first, unsigned long end,
		       u16 owner)
{
	struct mars_request *request = NULL;
	unsigned long slot, pages = 0;

	for (slot = first; slot < end; slot++) {
		swp_entry_t entry = swp_entry(si->type, slot);
		struct folio *folio;
		bool is_new;

		if (!is_only_on_flash(si, slot) || lookup_swap_cgroup_id(entry) != owner)
			continue;
		folio = __read_swap_cache_async(entry, READ_GFP, get_task_policy(current),
						NO_INTERLEAVE_INDEX, &is_new, true);
		if (!folio)
			continue;
		if (is_new) {
			mars_request_add(&request, si, folio);
			pages++;
		}
		folio_put(folio);
	}
	mars_request_submit(&request);
	if (!pages)
		return;
	lru_add_drain();
	atomic_long_sub(pages, &pages_allowed);
	atomic_long_inc(&mars_counters.extents_read);
	atomic_long_add(pages, &mars_counters.pages_read);
	trace_mars_read_extent(si->type, first, pages, owner);
}

/* An extent is read once in a launch, by whoever comes first. Returns the slot after it. */
static unsigned long read_extent(struct swap_info_struct *si, unsigned long slot,
				 union reading reading)
{
	unsigned long first = si->max, end = si->max;
	struct mars_map *map;

	spin_lock(&si->lock);
	map = mars_maps[si->type];
	if (map) {
		unsigned int index = slot >> map->shift;

		end = mars_extent_end(map, index);
		if (map->extents[index].read_in != reading.launch)
			first = mars_extent_start(map, index);
		map->extents[index].read_in = reading.launch;
	}
	spin_unlock(&si->lock);
	read_slots(si, first, end, reading.owner);
	return end;
}

/* Moves @slot on to the owner's next extent. */
static bool find_extent(struct swap_info_struct *si, u16 owner, unsigned long *slot)
{
	struct mars_map *map;

	spin_lock(&si->lock);
	map = mars_maps[si->type];
	if (map && *slot < si->max)
		*slot = mars_extent_start(map, mars_map_next_of(map, owner, *slot >> map->shift));
	spin_unlock(&si->lock);
	return map && *slot < si->max;
}

static void read_all_extents(struct work_struct *work)
{
	union reading reading = get_reading(), finished = { .launch = reading.launch };
	unsigned int type;

	for (type = 0; type < MAX_SWAPFILES && reading.owner; type++) {
		struct swap_info_struct *si = mars_get_area(type);
		unsigned long slot = 0;

		if (!si)
			continue;
		while (goes_on(reading) && find_extent(si, reading.owner, &slot)) {
			slot = read_extent(si, slot, reading);
			mars_wait_for_requests(PAGES_IN_FLIGHT);
			cond_resched();
		}
		put_swap_device(si);
	}
	mars_wait_for_requests(0);
	atomic64_cmpxchg(&current_reading, reading.word, finished.word);
	if (!mars_launching())
		mars_tend_now();
}

static DECLARE_WORK(reader, read_all_extents);

/* Whatever was being read for an earlier launch is given up. */
void mars_read_app(u16 owner)
{
	union reading reading = { .launch = get_reading().launch + 1, .owner = owner };

	lockdep_assert_held(&mars_lock);
	atomic_long_set(&pages_allowed, mars_usable_pages() / 2);
	atomic64_set(&current_reading, reading.word);
	queue_work(system_unbound_wq, &reader);
}

void mars_stop_reading(void)
{
	mars_read_app(0);
	flush_work(&reader);
}

bool mars_reading(void)
{
	return get_reading().owner;
}

bool __mars_read_around(swp_entry_t entry)
{
	union reading reading = get_reading();
	struct swap_info_struct *si;
	bool ours;

	if (!reading.owner || !goes_on(reading))
		return false;
	si = get_swap_device(entry);
	if (!si)
		return false;
	ours = READ_ONCE(mars_maps[si->type]) && lookup_swap_cgroup_id(entry) == reading.owner;
	if (ours && is_only_on_flash(si, swp_offset(entry)))
		read_extent(si, swp_offset(entry), reading);
	put_swap_device(si);
	return ours;
}
