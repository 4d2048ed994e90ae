/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The RAM of a snapshot. Saving writes what has changed since the last one, and
 * restoring costs nothing until the guest touches it again: files are mapped.
 *
 * A layer, "ram.N", is a series of chunks, with holes for pages of zeros. Each
 * save adds a layer, and makes hard links to the earlier ones that it needs.
 * "ram-index" says where each chunk is. RAM outside the chunks stays anonymous
 * memory, where the host can use huge pages.
 */
#include "qemu/osdep.h"
#include "qapi/error.h"
#include "qemu/cutils.h"
#include "qemu/units.h"
#include "exec/cpu-common.h"
#include "link-internal.h"

#define CHUNK (2 * MiB)
#define PAGE (4 * KiB)
#define MAX_LAYERS 32
#define PAGEMAP_PRESENT_OR_SWAPPED (3ULL << 62)
#define PAGEMAP_FILE (1ULL << 61)

typedef struct IndexEntry {
    uint64_t address;
    uint32_t layer;
    uint32_t position;
} IndexEntry;

typedef struct StoredChunk {
    IndexEntry place;
    /* The guest's memory is a private mapping of that place. */
    bool mapped;
} StoredChunk;

/* From the last save or restore: open layers, and chunks by host address */
static int layers[MAX_LAYERS];
static unsigned layer_count;
static GHashTable *stored_chunks;

static char *layer_path(const char *folder, unsigned layer)
{
    return g_strdup_printf("%s/ram.%u", folder, layer);
}

static StoredChunk *stored_chunk(const uint8_t *chunk)
{
    return stored_chunks ? g_hash_table_lookup(stored_chunks, chunk) : NULL;
}

static void remember_chunk(uint8_t *chunk, IndexEntry place, bool mapped)
{
    StoredChunk *stored = g_new(StoredChunk, 1);

    if (!stored_chunks) {
        stored_chunks = g_hash_table_new_full(NULL, NULL, NULL, g_free);
    }
    *stored = (StoredChunk) { place, mapped };
    g_hash_table_insert(stored_chunks, chunk, stored);
}

typedef struct RamWriter {
    const char *folder;
    unsigned layer;
    uint32_t chunks_written;
    bool linked[MAX_LAYERS];
    int pagemap;
    GArray *index;
} RamWriter;

/* If not, it holds zeros, or what the file that it maps holds. */
static bool has_own_pages(int pagemap, uint8_t *chunk)
{
    size_t page_size = qemu_real_host_page_size();
    size_t pages = CHUNK / page_size;
    uint64_t entries[CHUNK / PAGE];
    ssize_t length = pages * sizeof(entries[0]);

    if (pread(pagemap, entries, length,
              (uintptr_t)chunk / page_size * sizeof(entries[0])) != length) {
        return true;
    }
    for (size_t i = 0; i < pages; i++) {
        if ((entries[i] & PAGEMAP_PRESENT_OR_SWAPPED) &&
            !(entries[i] & PAGEMAP_FILE)) {
            return true;
        }
    }
    return false;
}

static bool equals_stored(const uint8_t *chunk, IndexEntry place)
{
    static uint8_t piece[64 * KiB];

    for (size_t at = 0; at < CHUNK; at += sizeof(piece)) {
        if (pread(layers[place.layer], piece, sizeof(piece),
                  (off_t)place.position * CHUNK + at) != sizeof(piece) ||
            memcmp(piece, chunk + at, sizeof(piece))) {
            return false;
        }
    }
    return true;
}

/* It goes by the open file, since the layer's folder may have moved or gone. */
static bool link_layer(RamWriter *writer, unsigned layer)
{
    if (!writer->linked[layer]) {
        g_autofree char *to = layer_path(writer->folder, layer);
        g_autofree char *from = g_strdup_printf("/proc/self/fd/%d",
                                                layers[layer]);

        writer->linked[layer] =
            linkat(AT_FDCWD, from, AT_FDCWD, to, AT_SYMLINK_FOLLOW) == 0;
    }
    return writer->linked[layer];
}

static int write_chunk(RamWriter *writer, uint8_t *chunk, uint64_t address)
{
    IndexEntry place = { address, writer->layer, writer->chunks_written };
    int file = layers[writer->layer];
    bool any = false;

    for (size_t start = 0, end; start < CHUNK; start = end + PAGE) {
        end = start;
        while (end < CHUNK && !buffer_is_zero(chunk + end, PAGE)) {
            end += PAGE;
        }
        if (end == start) {
            continue;
        }
        any = true;
        if (lseek(file, (off_t)place.position * CHUNK + start, SEEK_SET) < 0 ||
            qemu_write_full(file, chunk + start, end - start) != end - start) {
            return -errno;
        }
    }
    /* A chunk that has a place keeps one, so that none is out of date. */
    if (any || stored_chunk(chunk)) {
        writer->chunks_written++;
        g_array_append_val(writer->index, place);
        remember_chunk(chunk, place, false);
    }
    return 0;
}

static int save_chunk(RamWriter *writer, uint8_t *chunk, uint64_t address)
{
    const StoredChunk *stored = stored_chunk(chunk);
    bool touched = has_own_pages(writer->pagemap, chunk);

    if (!stored) {
        return touched ? write_chunk(writer, chunk, address) : 0;
    }
    if (writer->layer > 0 &&
        ((stored->mapped && !touched) || equals_stored(chunk, stored->place)) &&
        link_layer(writer, stored->place.layer)) {
        g_array_append_val(writer->index, stored->place);
        return 0;
    }
    return write_chunk(writer, chunk, address);
}

/* Blocks smaller than a chunk are ROMs, which the machine makes again. */
static size_t chunked_length(RAMBlock *block)
{
    return ROUND_DOWN(qemu_ram_get_used_length(block), CHUNK);
}

static int save_block(RAMBlock *block, void *opaque)
{
    uint8_t *host = qemu_ram_get_host_addr(block);
    int status = 0;

    if (chunked_length(block) &&
        chunked_length(block) != qemu_ram_get_used_length(block)) {
        return -EINVAL;
    }
    for (size_t at = 0; at < chunked_length(block) && !status; at += CHUNK) {
        status = save_chunk(opaque, host + at, qemu_ram_get_offset(block) + at);
    }
    return status;
}

/* When the numbers run out, layer 0 is written afresh with everything. */
static unsigned next_layer(void)
{
    if (layer_count == MAX_LAYERS) {
        while (layer_count > 0) {
            close(layers[--layer_count]);
        }
    }
    return layer_count++;
}

bool snapshot_save_ram(const char *folder, Error **errp)
{
    g_autoptr(GArray) index = g_array_new(false, false, sizeof(IndexEntry));
    RamWriter writer = { folder, next_layer(), .index = index };
    g_autofree char *path = layer_path(folder, writer.layer);
    int file = qemu_create(path, O_RDWR | O_TRUNC, 0644, errp);
    int status;

    if (file < 0) {
        return false;
    }
    layers[writer.layer] = file;
    writer.pagemap = qemu_open("/proc/self/pagemap", O_RDONLY, NULL);
    status = qemu_ram_foreach_block(save_block, &writer);
    if (!status && ftruncate(file, (off_t)writer.chunks_written * CHUNK) < 0) {
        status = -errno;
    }
    if (writer.pagemap >= 0) {
        close(writer.pagemap);
    }
    if (status) {
        error_setg_errno(errp, -status, "cannot write %s", path);
        return false;
    }
    return snapshot_write_file(folder, "ram-index", index->data,
                               index->len * sizeof(IndexEntry), errp);
}

static bool open_layer(const char *folder, IndexEntry place, Error **errp)
{
    g_autofree char *path = layer_path(folder, place.layer);

    while (layer_count <= place.layer && layer_count < MAX_LAYERS) {
        layers[layer_count++] = -1;
    }
    if (place.layer < layer_count && layers[place.layer] < 0) {
        layers[place.layer] = qemu_open(path, O_RDONLY, NULL);
    }
    if (place.layer >= layer_count ||
        lseek(layers[place.layer], 0, SEEK_END) / CHUNK <= place.position) {
        error_setg(errp, "%s is missing or cut short", path);
        return false;
    }
    return true;
}

static int load_block(RAMBlock *block, void *index)
{
    const IndexEntry *place = g_bytes_get_data(index, NULL);
    size_t count = g_bytes_get_size(index) / sizeof(IndexEntry);
    uint8_t *host = qemu_ram_get_host_addr(block);

    /* The machine's reset has put its device tree there. */
    if (madvise(host, chunked_length(block), MADV_DONTNEED) < 0) {
        return -errno;
    }
    for (; count > 0; count--, place++) {
        uint64_t at = place->address - qemu_ram_get_offset(block);

        if (at >= chunked_length(block)) {
            continue;
        }
        if (mmap(host + at, CHUNK, PROT_READ | PROT_WRITE,
                 MAP_PRIVATE | MAP_FIXED | MAP_NORESERVE, layers[place->layer],
                 (off_t)place->position * CHUNK) == MAP_FAILED) {
            return -errno;
        }
        remember_chunk(host + at, *place, true);
    }
    return 0;
}

bool snapshot_load_ram(const char *folder, Error **errp)
{
    g_autoptr(GBytes) index = snapshot_read_file(folder, "ram-index", errp);
    const IndexEntry *places;
    size_t size;
    int status;

    if (!index) {
        return false;
    }
    places = g_bytes_get_data(index, &size);
    if (size == 0 || size % sizeof(IndexEntry)) {
        error_setg(errp, "%s has a damaged ram-index", folder);
        return false;
    }
    for (size_t i = 0; i < size / sizeof(IndexEntry); i++) {
        if (!open_layer(folder, places[i], errp)) {
            return false;
        }
    }
    status = qemu_ram_foreach_block(load_block, index);
    if (status) {
        error_setg_errno(errp, -status, "cannot map the RAM in %s", folder);
        return false;
    }
    return true;
}
