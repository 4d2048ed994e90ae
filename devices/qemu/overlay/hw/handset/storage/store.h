/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The disk's data: a sparse copy-on-write layer over a Layout.
 *
 * Written blocks go to a nameless file. Blocks of zeros are only noted in the
 * map. Offsets and lengths are in bytes, at any alignment, within the capacity.
 */
#ifndef HW_HANDSET_STORAGE_STORE_H
#define HW_HANDSET_STORAGE_STORE_H

#include "block-map.h"
#include "host-file.h"
#include "layout.h"

#define STORE_BLOCK_SIZE 4096

typedef struct Store {
    uint32_t blocks;
    BlockMap *map;
    Layout *layout;
    HostFile *overlay;
    HostFile *saved;
} Store;

Store *store_open(const char *layout_path, const char *overlay_folder,
                  uint64_t capacity, Error **errp);

void store_read(const Store *store, uint64_t offset, void *data, size_t length);
void store_write(Store *store, uint64_t offset, const void *data,
                 size_t length);
void store_zero(Store *store, uint64_t offset, uint64_t length);

/* store-file.c */

/* Writes everything that differs from the layout to a new file. */
bool store_save(const Store *store, const char *path, Error **errp);

/* Goes back to what was saved. The file is read in place, and never changed. */
bool store_load(Store *store, const char *path, Error **errp);

#endif
