// SPDX-License-Identifier: GPL-2.0-only
/* Gives each swap area on flash a map of extents, and allocates slots by it. */
#include <linux/log2.h>
#include <linux/memcontrol.h>
#include <linux/slab.h>
#include <linux/swap.h>
#include <linux/swap_cgroup.h>
#include <linux/swap_slots.h>
#include <linux/swapops.h>
#include <trace/events/mars.h>

#include "core.h"
#include "extents.h"

struct mars_map *mars_maps[MAX_SWAPFILES];

/* Slot 1, as the entry for slot 0 of area 0 means no entry. */
static swp_entry_t entry_in(unsigned int type)
{
	return swp_entry(type, 1);
}

struct swap_info_struct *mars_get_area(unsigned int type)
{
	return swp_swap_info(entry_in(type)) ? get_swap_device(entry_in(type)) : NULL;
}

static void count_slots_in_use(struct swap_info_struct *si, struct mars_map *map)
{
	unsigned long slot;

	for (slot = 0; slot < si->max; slot++) {
		unsigned char state = READ_ONCE(si->swap_map[slot]);
		u16 owner;

		/* A cluster that swapon's own discard has marked bad comes back unannounced. */
		if (!state || (slot && state == SWAP_MAP_BAD && (si->flags & SWP_PAGE_DISCARD)))
			continue;
		mars_map_taken(map, slot, 1);
		owner = lookup_swap_cgroup_id(swp_entry(si->type, slot));
		if (owner)
			mars_map_add_tenant(map, slot, owner);
	}
}

static void replace_map(struct swap_info_struct *si, struct mars_map *map)
{
	struct mars_map *old = mars_maps[si->type];

	lockdep_assert_held(&mars_lock);
	spin_lock(&si->lock);
	if (map)
		count_slots_in_use(si, map);
	WRITE_ONCE(mars_maps[si->type], map);
	spin_unlock(&si->lock);
	kvfree(old);
}

static int attach(struct swap_info_struct *si)
{
	struct mars_map *map;

	/* Fixed at swapon. zram has nothing to gain, a disk no clusters, and NFS no sectors. */
	if (!si->cluster_info || data_race(si->flags & (SWP_SYNCHRONOUS_IO | SWP_FS_OPS)))
		return 0;
	map = mars_map_create(si->swap_map, si->max,
			      ilog2(mars_settings.extent_kb) + 10 - PAGE_SHIFT);
	if (!map)
		return -ENOMEM;
	replace_map(si, map);
	return 0;
}

int mars_attach_areas(void)
{
	unsigned int type;
	int error = 0;

	/* Gives back the slots that each core has taken in advance. */
	disable_swap_slots_cache_lock();
	reenable_swap_slots_cache_unlock();
	for (type = 0; type < MAX_SWAPFILES && !error; type++) {
		struct swap_info_struct *si = mars_get_area(type);

		if (si) {
			error = attach(si);
			put_swap_device(si);
		}
	}
	return error;
}

void mars_detach_areas(void)
{
	unsigned int type;

	for (type = 0; type < MAX_SWAPFILES; type++)
		if (mars_maps[type])
			replace_map(swp_swap_info(entry_in(type)), NULL);
}

void __mars_swapon(struct swap_info_struct *si)
{
	guard(mutex)(&mars_lock);
	if (mars_enabled() && attach(si))
		pr_warn("mars: no memory for the extents of swap area %d\n", si->type);
}

void __mars_swapoff(struct swap_info_struct *si)
{
	guard(mutex)(&mars_lock);
	replace_map(si, NULL);
}

void __mars_slots_taken(struct swap_info_struct *si, unsigned long offset, unsigned int count)
{
	if (mars_maps[si->type])
		mars_map_taken(mars_maps[si->type], offset, count);
}

void __mars_slots_freed(struct swap_info_struct *si, unsigned long offset, unsigned int count)
{
	if (mars_maps[si->type])
		mars_map_freed(mars_maps[si->type], offset, count);
}

/* The area of the highest priority that has room. */
static struct swap_info_struct *get_first_area(void)
{
	struct swap_info_struct *si, *best = NULL;
	unsigned int type;

	for (type = 0; type < MAX_SWAPFILES && (si = swp_swap_info(entry_in(type))); type++) {
		/* A stale answer only misplaces a page. */
		if (data_race((si->flags & SWP_WRITEOK) && si->inuse_pages < si->pages &&
			      (!best || si->prio > best->prio)))
			best = si;
	}
	return best && READ_ONCE(mars_maps[best->type]) ? mars_get_area(best->type) : NULL;
}

static bool place_page(struct swap_info_struct *si, u16 owner, swp_entry_t *entry)
{
	enum mars_placement placement;
	struct mars_map *map;
	unsigned long slot;

	lockdep_assert_held(&si->lock);
	map = mars_maps[si->type];
	placement = map ? mars_map_place(map, owner, &slot) : MARS_NO_ROOM;
	if (placement == MARS_NO_ROOM || !swap_claim_slot(si, slot))
		return false;

	if (placement == MARS_IN_EMPTY)
		atomic_long_inc(&mars_counters.extents_opened);
	else if (placement == MARS_IN_OWN)
		atomic_long_inc(&mars_counters.extents_refilled);
	else if (placement == MARS_IN_SHARED)
		atomic_long_inc(&mars_counters.extents_shared);
	if (placement != MARS_IN_CURRENT)
		trace_mars_open_extent(si->type, slot,
				       mars_extent_end(map, slot >> map->shift) - slot, owner);
	*entry = swp_entry(si->type, slot);
	return true;
}

/* A page belongs to the cgroup that it is charged to, however many processes map it. */
bool __mars_alloc_swap(struct folio *folio, swp_entry_t *entry)
{
	struct mem_cgroup *memcg = folio_memcg(folio);
	u16 owner = memcg ? mem_cgroup_id(memcg) : 0;
	struct swap_info_struct *si = owner ? get_first_area() : NULL;
	bool settled = true;

	if (!si)
		return false;
	if (!folio_test_large(folio)) {
		spin_lock(&si->lock);
		settled = place_page(si, owner, entry);
		spin_unlock(&si->lock);
		atomic_long_inc(settled ? &mars_counters.pages_placed :
					  &mars_counters.pages_unplaced);
	}
	put_swap_device(si);
	return settled;
}
