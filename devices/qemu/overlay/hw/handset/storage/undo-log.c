/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the Store held before each write that is not durable yet. */

#include "qemu/osdep.h"
#include "undo-log.h"

typedef struct UndoEntry {
    uint64_t serial;
    uint64_t offset;
    uint64_t length;
    uint8_t data[];
} UndoEntry;

void undo_log_add(UndoLog *log, uint64_t serial, uint64_t offset,
                  uint64_t length)
{
    UndoEntry *entry = g_malloc(sizeof(*entry) + length);

    entry->serial = serial;
    entry->offset = offset;
    entry->length = length;
    store_read(log->store, offset, entry->data, length);
    g_queue_push_tail(&log->entries, entry);
}

void undo_log_forget_before(UndoLog *log, uint64_t serial)
{
    UndoEntry *oldest;

    while ((oldest = g_queue_peek_head(&log->entries)) &&
           oldest->serial < serial) {
        g_free(g_queue_pop_head(&log->entries));
    }
}

void undo_log_roll_back(UndoLog *log, uint64_t serial, uint64_t offset,
                        uint64_t length)
{
    for (GList *link = log->entries.tail; link; link = link->prev) {
        const UndoEntry *entry = link->data;
        uint64_t start = MAX(offset, entry->offset);
        uint64_t end = MIN(offset + length, entry->offset + entry->length);

        if (entry->serial >= serial && start < end) {
            store_write(log->store, start,
                        entry->data + (start - entry->offset), end - start);
        }
    }
}
