/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * What the Store held before each write that is not durable yet. Data is stored
 * when a write is submitted, so a power cut has to take it back.
 */
#ifndef HW_HANDSET_STORAGE_UNDO_LOG_H
#define HW_HANDSET_STORAGE_UNDO_LOG_H

#include "store.h"

typedef struct UndoLog {
    Store *store;
    /* Oldest first */
    GQueue entries;
} UndoLog;

/* Call it before the write. Serial numbers never fall. */
void undo_log_add(UndoLog *log, uint64_t serial, uint64_t offset,
                  uint64_t length);

void undo_log_forget_before(UndoLog *log, uint64_t serial);

/* Takes back the writes from @serial on, within this range. */
void undo_log_roll_back(UndoLog *log, uint64_t serial, uint64_t offset,
                        uint64_t length);

#endif
