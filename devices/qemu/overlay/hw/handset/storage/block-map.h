/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Where each 4 KiB block of the disk is to be found.
 *
 * The map costs four bytes a block, and only where the guest has written. It
 * also hands out the slots of the overlay file. A write always takes a new
 * slot, and the old one is released only when the map is changed; to undo a
 * write, hold on to the place that it replaced.
 */
#ifndef HW_HANDSET_STORAGE_BLOCK_MAP_H
#define HW_HANDSET_STORAGE_BLOCK_MAP_H

/* Neighbouring slots of a file have neighbouring places. */
typedef uint32_t Place;

#define PLACE_LAYOUT 0u
#define PLACE_ZERO 1u
#define PLACE_OVERLAY 2u        /* plus the slot in the overlay file */
#define PLACE_SAVED (1u << 31)  /* plus the slot in the restored file */

#define BLOCK_MAP_MAX_BLOCKS ((1u << 30) - 1)

static inline bool place_is_slot(Place place)
{
    return place >= PLACE_OVERLAY;
}

typedef struct BlockMap BlockMap;

/* Every block starts in the layout. */
BlockMap *block_map_new(uint32_t blocks);
void block_map_free(BlockMap *map);

/* How many blocks, up to @limit, lie one after another from *@place */
uint32_t block_map_find_run(const BlockMap *map, uint32_t block, uint32_t limit,
                            Place *place);

/* Puts @count blocks one after another from @place. */
void block_map_set_run(BlockMap *map, uint32_t block, uint32_t count,
                       Place place);

/* Takes from 1 to @limit free slots in a row, and returns how many. */
uint32_t block_map_allocate(BlockMap *map, uint32_t limit, Place *place);

#endif
