/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The RAM of a snapshot. Saving costs what the guest has touched, and
 * restoring costs nothing until it touches it again: the file is mapped.
 *
 * The file "ram" is a series of chunks, with holes for pages of zeros, and
 * "ram-index" has the address of each. RAM outside them stays anonymous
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
#define PAGEMAP_PRESENT_OR_SWAPPED (3ULL << 62)

/* Chunks mapped from a snapshot hold data whether or not they are present. */
static GHashTable *mapped_chunks;

typedef struct RamWriter {
    int file;
    int pagemap;
    GArray *index;
} RamWriter;

static bool may_hold_data(int pagemap, uint8_t *chunk)
{
    size_t page_size = qemu_real_host_page_size();
    size_t pages = CHUNK / page_size;
    uint64_t entries[CHUNK / PAGE];
    ssize_t length = pages * sizeof(entries[0]);

    if ((mapped_chunks && g_hash_table_contains(mapped_chunks, chunk)) ||
        pread(pagemap, entries, length,
              (uintptr_t)chunk / page_size * sizeof(entries[0])) != length) {
        return true;
    }
    for (size_t i = 0; i < pages; i++) {
        if (entries[i] & PAGEMAP_PRESENT_OR_SWAPPED) {
            return true;
        }
    }
    return false;
}

static int save_chunk(RamWriter *writer, uint8_t *chunk, uint64_t address)
{
    off_t place = (off_t)writer->index->len * CHUNK;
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
        if (lseek(writer->file, place + start, SEEK_SET) < 0 ||
            qemu_write_full(writer->file, chunk + start, end - start) !=
            end - start) {
            return -errno;
        }
    }
    if (any) {
        g_array_append_val(writer->index, address);
    }
    return 0;
}

/* Blocks smaller than a chunk are ROMs, which the machine makes again. */
static size_t chunked_length(RAMBlock *block)
{
    return ROUND_DOWN(qemu_ram_get_used_length(block), CHUNK);
}

static int save_block(RAMBlock *block, void *opaque)
{
    RamWriter *writer = opaque;
    uint8_t *host = qemu_ram_get_host_addr(block);
    int status = 0;

    if (chunked_length(block) &&
        chunked_length(block) != qemu_ram_get_used_length(block)) {
        return -EINVAL;
    }
    for (size_t at = 0; at < chunked_length(block) && !status; at += CHUNK) {
        if (may_hold_data(writer->pagemap, host + at)) {
            status = save_chunk(writer, host + at,
                                qemu_ram_get_offset(block) + at);
        }
    }
    return status;
}

bool snapshot_save_ram(const char *folder, Error **errp)
{
    g_autofree char *path = g_build_filename(folder, "ram", NULL);
    g_autoptr(GArray) index = g_array_new(false, false, sizeof(uint64_t));
    RamWriter writer = { .index = index };
    int status;

    writer.file = qemu_create(path, O_WRONLY | O_TRUNC, 0644, errp);
    if (writer.file < 0) {
        return false;
    }
    writer.pagemap = qemu_open("/proc/self/pagemap", O_RDONLY, NULL);
    status = qemu_ram_foreach_block(save_block, &writer);
    if (!status && ftruncate(writer.file, (off_t)index->len * CHUNK) < 0) {
        status = -errno;
    }
    close(writer.file);
    if (writer.pagemap >= 0) {
        close(writer.pagemap);
    }
    if (status) {
        error_setg_errno(errp, -status, "cannot write %s", path);
        return false;
    }
    return snapshot_write_file(folder, "ram-index", index->data,
                               index->len * sizeof(uint64_t), errp);
}

typedef struct RamReader {
    int file;
    const uint64_t *index;
    size_t chunks;
} RamReader;

static int load_block(RAMBlock *block, void *opaque)
{
    RamReader *reader = opaque;
    uint8_t *host = qemu_ram_get_host_addr(block);

    /* The machine's reset has put the kernel and its files there. */
    if (madvise(host, chunked_length(block), MADV_DONTNEED) < 0) {
        return -errno;
    }
    for (size_t i = 0; i < reader->chunks; i++) {
        uint64_t at = reader->index[i] - qemu_ram_get_offset(block);

        if (at >= chunked_length(block)) {
            continue;
        }
        if (mmap(host + at, CHUNK, PROT_READ | PROT_WRITE,
                 MAP_PRIVATE | MAP_FIXED | MAP_NORESERVE, reader->file,
                 (off_t)i * CHUNK) == MAP_FAILED) {
            return -errno;
        }
        g_hash_table_add(mapped_chunks, host + at);
    }
    return 0;
}

bool snapshot_load_ram(const char *folder, Error **errp)
{
    g_autofree char *path = g_build_filename(folder, "ram", NULL);
    g_autoptr(GBytes) index = snapshot_read_file(folder, "ram-index", errp);
    RamReader reader;
    int status = -EINVAL;

    reader.file = index ? qemu_open(path, O_RDONLY, errp) : -1;
    if (reader.file < 0) {
        return false;
    }
    reader.index = g_bytes_get_data(index, NULL);
    reader.chunks = g_bytes_get_size(index) / sizeof(uint64_t);
    mapped_chunks = g_hash_table_new(NULL, NULL);
    if (lseek(reader.file, 0, SEEK_END) == (off_t)reader.chunks * CHUNK) {
        status = qemu_ram_foreach_block(load_block, &reader);
    }
    close(reader.file);
    if (status) {
        error_setg_errno(errp, -status, "cannot map %s", path);
        return false;
    }
    return true;
}
