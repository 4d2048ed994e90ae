/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The extents of one swap area (section 3.3). An owner is a memory cgroup's short id, and 0 is
 * nobody. The map only advises: the swap map stays the record of which slots are in use. The
 * caller does the locking.
 */
#ifndef _MM_MARS_EXTENTS_H
#define _MM_MARS_EXTENTS_H

#include <linux/types.h>

/* The size of the paper's hash table. Nothing is allocated on the swap-out path. */
#define MARS_CURSORS 1024

/**
 * struct mars_extent - an aligned run of slots
 * @tenants: a bit for each owner, modulo 64, that has put a page here since it was last empty
 * @read_in: the launch that last read it
 * @used: the slots in use, whoever allocated them
 * @owner: who last opened it
 * @stale: the flash holds old data for it
 */
struct mars_extent {
	u64 tenants;
	u32 read_in;
	u16 used;
	u16 owner;
	bool stale;
};

struct mars_cursor {
	u32 last_slot;
	u16 owner;
};

struct mars_map {
	const unsigned char *swap_map;
	unsigned long slots;
	unsigned int shift;
	unsigned int count;
	unsigned int next_empty;
	struct mars_cursor cursors[MARS_CURSORS];
	struct mars_extent extents[] __counted_by(count);
};

enum mars_placement {
	MARS_NO_ROOM,
	MARS_IN_CURRENT,
	MARS_IN_EMPTY,
	MARS_IN_OWN,
	MARS_IN_SHARED,
};

/* Extents have 1 << @shift slots. Free the map with kvfree(). */
struct mars_map *mars_map_create(const unsigned char *swap_map, unsigned long slots,
				 unsigned int shift);
void mars_map_taken(struct mars_map *map, unsigned long slot, unsigned int count);
void mars_map_freed(struct mars_map *map, unsigned long slot, unsigned int count);
void mars_map_add_tenant(struct mars_map *map, unsigned long slot, u16 owner);
/* Picks a free slot, which the caller must take before it unlocks. */
enum mars_placement mars_map_place(struct mars_map *map, u16 owner, unsigned long *slot);
/* The first extent from @index on that may hold a page of @owner, or map->count. */
unsigned int mars_map_next_of(const struct mars_map *map, u16 owner, unsigned int index);
/* Finds the first run of up to @most empty, stale extents, and returns its length. */
unsigned int mars_map_stale_run(const struct mars_map *map, unsigned int most, unsigned int *first);

static inline unsigned long mars_extent_start(const struct mars_map *map, unsigned int index)
{
	return (unsigned long)index << map->shift;
}

static inline unsigned long mars_extent_end(const struct mars_map *map, unsigned int index)
{
	return index + 1 < map->count ? mars_extent_start(map, index + 1) : map->slots;
}

#endif /* _MM_MARS_EXTENTS_H */
