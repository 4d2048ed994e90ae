/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The disk's data: a sparse copy-on-write layer over a Layout. */

#include "qemu/osdep.h"
#include "qapi/error.h"
#include "qemu/cutils.h"
#include "store.h"

static uint64_t store_bytes(uint32_t blocks)
{
    return (uint64_t)blocks * STORE_BLOCK_SIZE;
}

Store *store_open(const char *layout_path, const char *overlay_folder,
                  uint64_t capacity, Error **errp)
{
    g_autoptr(Layout) layout = NULL;
    HostFile *overlay;
    Store *store;

    if (capacity > store_bytes(BLOCK_MAP_MAX_BLOCKS)) {
        error_setg(errp, "storage.capacity must be under 4 TiB");
        return NULL;
    }
    layout = layout_open(layout_path, capacity, errp);
    overlay = layout ? host_file_open_temporary(overlay_folder, errp) : NULL;
    if (!overlay) {
        return NULL;
    }
    store = g_new0(Store, 1);
    store->blocks = DIV_ROUND_UP(capacity, STORE_BLOCK_SIZE);
    store->map = block_map_new(store->blocks);
    store->layout = g_steal_pointer(&layout);
    store->overlay = overlay;
    return store;
}

void store_read(const Store *store, uint64_t offset, void *data, size_t length)
{
    while (length) {
        size_t skip = offset % STORE_BLOCK_SIZE;
        Place place;
        uint32_t run = block_map_find_run(
            store->map, offset / STORE_BLOCK_SIZE,
            DIV_ROUND_UP(skip + length, STORE_BLOCK_SIZE), &place);
        size_t part = MIN(length, store_bytes(run) - skip);

        if (place == PLACE_LAYOUT) {
            layout_read(store->layout, offset, data, part);
        } else if (place == PLACE_ZERO) {
            memset(data, 0, part);
        } else if (place < PLACE_SAVED) {
            host_file_read(store->overlay,
                           store_bytes(place - PLACE_OVERLAY) + skip, data,
                           part);
        } else {
            host_file_read(store->saved,
                           store_bytes(place - PLACE_SAVED) + skip, data, part);
        }
        offset += part;
        data += part;
        length -= part;
    }
}

static uint32_t store_count_nonzero(const void *data, uint32_t limit)
{
    uint32_t count = 0;

    while (count < limit &&
           !buffer_is_zero(data + store_bytes(count), STORE_BLOCK_SIZE)) {
        count++;
    }
    return count;
}

static void store_write_blocks(Store *store, uint32_t block, const void *data,
                               uint32_t count)
{
    while (count) {
        uint32_t run = store_count_nonzero(data, count);
        Place place = PLACE_ZERO;

        if (run) {
            run = block_map_allocate(store->map, run, &place);
            host_file_write(store->overlay, store_bytes(place - PLACE_OVERLAY),
                            data, store_bytes(run));
        } else {
            run = 1;
        }
        block_map_set_run(store->map, block, run, place);
        block += run;
        data += store_bytes(run);
        count -= run;
    }
}

/* Writes @data, or zeros if it is NULL. */
static void store_change(Store *store, uint64_t offset, const void *data,
                         uint64_t length)
{
    while (length) {
        uint32_t block = offset / STORE_BLOCK_SIZE;
        size_t skip = offset % STORE_BLOCK_SIZE;
        uint64_t part = QEMU_ALIGN_DOWN(length, STORE_BLOCK_SIZE);

        if (skip || !part) {
            uint8_t merged[STORE_BLOCK_SIZE];

            part = MIN(length, STORE_BLOCK_SIZE - skip);
            store_read(store, offset - skip, merged, sizeof(merged));
            if (data) {
                memcpy(merged + skip, data, part);
            } else {
                memset(merged + skip, 0, part);
            }
            store_write_blocks(store, block, merged, 1);
        } else if (data) {
            store_write_blocks(store, block, data, part / STORE_BLOCK_SIZE);
        } else {
            block_map_set_run(store->map, block, part / STORE_BLOCK_SIZE,
                              PLACE_ZERO);
        }
        offset += part;
        data = data ? data + part : NULL;
        length -= part;
    }
}

void store_write(Store *store, uint64_t offset, const void *data, size_t length)
{
    store_change(store, offset, data, length);
}

void store_zero(Store *store, uint64_t offset, uint64_t length)
{
    store_change(store, offset, NULL, length);
}
