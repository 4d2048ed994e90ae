/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Where each 4 KiB block of the disk is to be found. */

#include "qemu/osdep.h"
#include "qemu/bitmap.h"
#include "block-map.h"

#define LEAF_BLOCKS 1024

/* A leaf without an array has one place, layout or zero, for all its blocks. */
typedef struct Leaf {
    Place *places;
    Place uniform;
} Leaf;

struct BlockMap {
    uint32_t leaf_count;
    Leaf *leaves;
    /* Twice the blocks, since a write takes its slots before it frees any */
    uint32_t slot_count;
    unsigned long *used_slots;
    uint32_t free_slots_below_end;
    uint32_t end_slot;
    uint32_t next_slot;
};

BlockMap *block_map_new(uint32_t blocks)
{
    BlockMap *map = g_new0(BlockMap, 1);

    map->leaf_count = DIV_ROUND_UP(blocks, LEAF_BLOCKS);
    map->leaves = g_new0(Leaf, map->leaf_count);
    map->slot_count = 2 * blocks;
    map->used_slots = bitmap_new(map->slot_count);
    return map;
}

void block_map_free(BlockMap *map)
{
    for (uint32_t i = 0; i < map->leaf_count; i++) {
        g_free(map->leaves[i].places);
    }
    g_free(map->leaves);
    g_free(map->used_slots);
    g_free(map);
}

static Place block_map_get(const BlockMap *map, uint32_t block)
{
    const Leaf *leaf = &map->leaves[block / LEAF_BLOCKS];

    return leaf->places ? leaf->places[block % LEAF_BLOCKS] : leaf->uniform;
}

static Place place_after(Place place, uint32_t blocks)
{
    return place_is_slot(place) ? place + blocks : place;
}

uint32_t block_map_find_run(const BlockMap *map, uint32_t block, uint32_t limit,
                            Place *place)
{
    uint32_t count = 0;

    *place = block_map_get(map, block);
    while (count < limit &&
           block_map_get(map, block + count) == place_after(*place, count)) {
        uint32_t next = block + count;
        bool uniform = !map->leaves[next / LEAF_BLOCKS].places;

        count += uniform ? LEAF_BLOCKS - next % LEAF_BLOCKS : 1;
    }
    return MIN(count, limit);
}

static void block_map_release(BlockMap *map, Place place)
{
    if (place_is_slot(place) && place < PLACE_SAVED) {
        clear_bit(place - PLACE_OVERLAY, map->used_slots);
        map->free_slots_below_end++;
    }
}

static void block_map_set_in_leaf(BlockMap *map, Leaf *leaf, uint32_t first,
                                  uint32_t count, Place place)
{
    for (uint32_t i = 0; leaf->places && i < count; i++) {
        block_map_release(map, leaf->places[first + i]);
    }
    if (count == LEAF_BLOCKS && !place_is_slot(place)) {
        g_free(leaf->places);
        *leaf = (Leaf) { .uniform = place };
        return;
    }
    if (!leaf->places) {
        leaf->places = g_new(Place, LEAF_BLOCKS);
        for (uint32_t i = 0; i < LEAF_BLOCKS; i++) {
            leaf->places[i] = leaf->uniform;
        }
    }
    for (uint32_t i = 0; i < count; i++) {
        leaf->places[first + i] = place_after(place, i);
    }
}

void block_map_set_run(BlockMap *map, uint32_t block, uint32_t count,
                       Place place)
{
    while (count) {
        uint32_t first = block % LEAF_BLOCKS;
        uint32_t part = MIN(count, LEAF_BLOCKS - first);

        block_map_set_in_leaf(map, &map->leaves[block / LEAF_BLOCKS], first,
                              part, place);
        place = place_after(place, part);
        block += part;
        count -= part;
    }
}

/*
 * The file grows until a sixteenth of it is free. That keeps the search short,
 * and lets neighbouring slots fall free together.
 */
uint32_t block_map_allocate(BlockMap *map, uint32_t limit, Place *place)
{
    uint32_t slot = map->end_slot;
    uint32_t count = MIN(limit, map->slot_count - map->end_slot);

    if (map->free_slots_below_end > map->end_slot / 16) {
        slot = find_next_zero_bit(map->used_slots, map->end_slot,
                                  map->next_slot);
        if (slot == map->end_slot) {
            slot = find_first_zero_bit(map->used_slots, map->end_slot);
        }
        count = find_next_bit(map->used_slots, MIN(map->end_slot, slot + limit),
                              slot) - slot;
        map->free_slots_below_end -= count;
        map->next_slot = slot + count;
    } else {
        map->end_slot += count;
    }
    assert(count > 0);
    bitmap_set(map->used_slots, slot, count);
    *place = PLACE_OVERLAY + slot;
    return count;
}
