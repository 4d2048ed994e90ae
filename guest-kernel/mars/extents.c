// SPDX-License-Identifier: GPL-2.0-only
/* Page slot allocation (section 3.3 and figure 6). */
#include <linux/bits.h>
#include <linux/math.h>
#include <linux/slab.h>

#include "extents.h"

static u64 tenant_bit(u16 owner)
{
	return BIT_ULL(owner % 64);
}

struct mars_map *mars_map_create(const unsigned char *swap_map, unsigned long slots,
				 unsigned int shift)
{
	unsigned int count = DIV_ROUND_UP(slots, 1UL << shift);
	struct mars_map *map = kvzalloc(struct_size(map, extents, count), GFP_KERNEL);

	if (!map)
		return NULL;
	map->swap_map = swap_map;
	map->slots = slots;
	map->shift = shift;
	map->count = count;
	return map;
}

void mars_map_taken(struct mars_map *map, unsigned long slot, unsigned int count)
{
	for (; count; count--, slot++)
		map->extents[slot >> map->shift].used++;
}

void mars_map_freed(struct mars_map *map, unsigned long slot, unsigned int count)
{
	for (; count; count--, slot++) {
		struct mars_extent *extent = &map->extents[slot >> map->shift];

		if (!--extent->used)
			*extent = (struct mars_extent){ .stale = true };
	}
}

void mars_map_add_tenant(struct mars_map *map, unsigned long slot, u16 owner)
{
	map->extents[slot >> map->shift].tenants |= tenant_bit(owner);
}

static bool find_free_slot(const struct mars_map *map, unsigned int index, unsigned long *slot)
{
	for (; *slot < mars_extent_end(map, index); ++*slot)
		if (!READ_ONCE(map->swap_map[*slot]))
			return true;
	return false;
}

/* Whether the extent is the one that its owner is filling. */
static bool is_current(const struct mars_map *map, unsigned int index)
{
	u16 owner = map->extents[index].owner;
	const struct mars_cursor *cursor = &map->cursors[owner % MARS_CURSORS];

	return owner && cursor->owner == owner && cursor->last_slot >> map->shift == index;
}

/* Going round the area keeps an app's extents adjacent, and lets empty ones be discarded. */
static unsigned int find_empty(struct mars_map *map)
{
	unsigned int tried;

	for (tried = 0; tried < map->count; tried++) {
		unsigned int index = map->next_empty;

		map->next_empty = (index + 1) % map->count;
		if (!map->extents[index].used)
			return index;
	}
	return map->count;
}

static unsigned long room_in(const struct mars_map *map, unsigned int index)
{
	return mars_extent_end(map, index) - mars_extent_start(map, index) -
	       map->extents[index].used;
}

/*
 * The paper frees an extent only when it is wholly empty. An app that refills its own holes has
 * fewer extents to read, and leaves the empty ones to others. Small holes are not worth the
 * scattered writes.
 */
static unsigned int find_own_with_room(const struct mars_map *map, u16 owner)
{
	unsigned int index;

	for (index = 0; index < map->count; index++)
		if (map->extents[index].owner == owner &&
		    room_in(map, index) >= (1UL << map->shift) / 4)
			return index;
	return map->count;
}

/* The last resort: the extent with the most room, and if possible one that nobody is filling. */
static unsigned int find_roomiest(const struct mars_map *map)
{
	unsigned int index, best = map->count;
	unsigned long best_merit = 0;

	for (index = 0; index < map->count; index++) {
		unsigned long merit = room_in(map, index);

		if (merit && !is_current(map, index))
			merit += 1UL << map->shift;
		if (merit > best_merit) {
			best_merit = merit;
			best = index;
		}
	}
	return best;
}

static enum mars_placement open_extent(struct mars_map *map, u16 owner, unsigned long *slot)
{
	unsigned int index = find_own_with_room(map, owner);
	enum mars_placement placement = MARS_IN_EMPTY;

	if (index == map->count)
		index = find_empty(map);
	if (index == map->count)
		index = find_roomiest(map);
	if (index == map->count)
		return MARS_NO_ROOM;
	if (map->extents[index].used)
		placement = map->extents[index].owner == owner ? MARS_IN_OWN : MARS_IN_SHARED;
	*slot = mars_extent_start(map, index);
	/* swapon's own discards take slots out of use without counting them. */
	if (!find_free_slot(map, index, slot))
		return MARS_NO_ROOM;
	map->extents[index].owner = owner;
	return placement;
}

enum mars_placement mars_map_place(struct mars_map *map, u16 owner, unsigned long *slot)
{
	struct mars_cursor *cursor = &map->cursors[owner % MARS_CURSORS];
	unsigned int index = cursor->last_slot >> map->shift;
	enum mars_placement placement = MARS_IN_CURRENT;

	*slot = cursor->last_slot + 1;
	if (cursor->owner != owner || map->extents[index].owner != owner ||
	    !find_free_slot(map, index, slot))
		placement = open_extent(map, owner, slot);
	if (placement != MARS_NO_ROOM) {
		*cursor = (struct mars_cursor){ .last_slot = *slot, .owner = owner };
		mars_map_add_tenant(map, *slot, owner);
	}
	return placement;
}

unsigned int mars_map_next_of(const struct mars_map *map, u16 owner, unsigned int index)
{
	for (; index < map->count; index++)
		if (map->extents[index].tenants & tenant_bit(owner))
			return index;
	return map->count;
}

unsigned int mars_map_stale_run(const struct mars_map *map, unsigned int most, unsigned int *first)
{
	unsigned int index, length = 0;

	for (index = 0; index < map->count && length < most; index++) {
		if (map->extents[index].stale && !map->extents[index].used)
			length++;
		else if (length)
			break;
	}
	*first = index - length;
	return length;
}
