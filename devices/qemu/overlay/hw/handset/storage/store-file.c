/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The file in which a Store is saved. Numbers are little-endian.
 *
 * Slot 0 holds the header. The data follows in the disk's order, and then a
 * list of runs that says which blocks it belongs to.
 */

#include "qemu/osdep.h"
#include "qapi/error.h"
#include "qemu/bswap.h"
#include "store.h"

#define STORE_FILE_MAGIC "handset blocks"
#define STORE_FILE_VERSION 1
#define STORE_FILE_COPY_BLOCKS 256

typedef struct StoreFileHeader {
    char magic[16];
    uint32_t version;
    uint32_t blocks;
    uint32_t slots;
    uint32_t runs;
} StoreFileHeader;

typedef struct StoreFileRun {
    uint32_t block;
    uint32_t count;
    /* 0 for a run of zeros */
    uint32_t slot;
} StoreFileRun;

static uint64_t store_file_offset(uint32_t slot)
{
    return (uint64_t)slot * STORE_BLOCK_SIZE;
}

bool store_save(const Store *store, const char *path, Error **errp)
{
    g_autoptr(HostFile) file =
        host_file_open(path, O_WRONLY | O_CREAT | O_EXCL, errp);
    g_autoptr(GArray) runs = g_array_new(false, false, sizeof(StoreFileRun));
    g_autofree void *data = g_malloc(store_file_offset(STORE_FILE_COPY_BLOCKS));
    StoreFileHeader header = { .magic = STORE_FILE_MAGIC };
    uint32_t count, slot = 1;
    Place place;

    if (!file) {
        return false;
    }
    for (uint32_t block = 0; block < store->blocks; block += count) {
        StoreFileRun run = { .block = cpu_to_le32(block) };

        count = block_map_find_run(store->map, block, store->blocks - block,
                                   &place);
        run.count = cpu_to_le32(count);
        run.slot = cpu_to_le32(place_is_slot(place) ? slot : 0);
        if (place != PLACE_LAYOUT) {
            g_array_append_val(runs, run);
        }
        for (uint32_t done = 0; place_is_slot(place) && done < count;) {
            uint32_t part = MIN(count - done, STORE_FILE_COPY_BLOCKS);

            store_read(store, store_file_offset(block + done), data,
                       store_file_offset(part));
            host_file_write(file, store_file_offset(slot), data,
                            store_file_offset(part));
            slot += part;
            done += part;
        }
    }
    host_file_write(file, store_file_offset(slot), runs->data,
                    runs->len * sizeof(StoreFileRun));
    header.version = cpu_to_le32(STORE_FILE_VERSION);
    header.blocks = cpu_to_le32(store->blocks);
    header.slots = cpu_to_le32(slot);
    header.runs = cpu_to_le32(runs->len);
    host_file_write(file, 0, &header, sizeof(header));
    return true;
}

static bool store_file_read_header(const Store *store, const HostFile *file,
                                   StoreFileHeader *header, Error **errp)
{
    host_file_read(file, 0, header, sizeof(*header));
    le32_to_cpus(&header->version);
    le32_to_cpus(&header->blocks);
    le32_to_cpus(&header->slots);
    le32_to_cpus(&header->runs);
    if (memcmp(header->magic, STORE_FILE_MAGIC, sizeof(STORE_FILE_MAGIC))) {
        error_setg(errp, "%s is not a saved disk", file->name);
    } else if (header->version != STORE_FILE_VERSION) {
        error_setg(errp, "%s has version %u; this handset reads version %u",
                   file->name, header->version, STORE_FILE_VERSION);
    } else if (header->blocks != store->blocks) {
        error_setg(errp, "%s is a disk of another capacity", file->name);
    } else if (header->slots > header->blocks + 1 ||
               (header->runs && host_file_size(file) !=
                store_file_offset(header->slots) +
                header->runs * sizeof(StoreFileRun))) {
        error_setg(errp, "%s has the wrong length", file->name);
    } else {
        return true;
    }
    return false;
}

static BlockMap *store_file_read_map(const HostFile *file,
                                     const StoreFileHeader *header,
                                     Error **errp)
{
    g_autofree StoreFileRun *runs = g_new(StoreFileRun, header->runs);
    BlockMap *map = block_map_new(header->blocks);

    host_file_read(file, store_file_offset(header->slots), runs,
                   header->runs * sizeof(*runs));
    for (uint32_t i = 0; i < header->runs; i++) {
        uint64_t block = le32_to_cpu(runs[i].block);
        uint64_t count = le32_to_cpu(runs[i].count);
        uint64_t slot = le32_to_cpu(runs[i].slot);

        if (block + count > header->blocks ||
            (slot && slot + count > header->slots)) {
            error_setg(errp, "%s is damaged", file->name);
            block_map_free(map);
            return NULL;
        }
        block_map_set_run(map, block, count,
                          slot ? PLACE_SAVED + slot : PLACE_ZERO);
    }
    return map;
}

bool store_load(Store *store, const char *path, Error **errp)
{
    g_autoptr(HostFile) file = host_file_open(path, O_RDONLY, errp);
    StoreFileHeader header;
    BlockMap *map;

    if (!file || !store_file_read_header(store, file, &header, errp)) {
        return false;
    }
    map = store_file_read_map(file, &header, errp);
    if (!map) {
        return false;
    }
    block_map_free(store->map);
    host_file_close(store->saved);
    store->map = map;
    store->saved = g_steal_pointer(&file);
    return true;
}
