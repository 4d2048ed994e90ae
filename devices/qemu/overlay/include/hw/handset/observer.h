/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * How devices and plugins join in marks, snapshots and virtual time.
 *
 * The functions are exported from QEMU. A plugin finds them with dlsym(), and
 * does without them in an unpatched QEMU.
 */
#ifndef HW_HANDSET_OBSERVER_H
#define HW_HANDSET_OBSERVER_H

/* A plugin includes <glib.h>, <stdbool.h> and <stdint.h> first. */

#ifdef __cplusplus
extern "C" {
#endif

/* Any callback may be NULL. None is called while another is running. */
typedef struct HandsetObserver {
    /* The field of the mark event that this observer fills */
    const char *name;
    void *opaque;
    /* Appends one JSON value, on one line: the counters so far */
    void (*mark)(void *opaque, const char *label, GString *json);
    /* A device moved data to (@is_write) or from guest memory */
    void (*dma)(void *opaque, uint64_t address, uint64_t length, bool is_write);
    /* For state that is not in a VMStateDescription */
    void (*save)(void *opaque, GByteArray *state);
    bool (*load)(void *opaque, const uint8_t *state, size_t length);
    /*
     * For large state, in files of its own in the snapshot's folder. Observers
     * load after the clock and before any VMStateDescription.
     */
    bool (*save_files)(void *opaque, const char *folder);
    bool (*load_files)(void *opaque, const char *folder);
} HandsetObserver;

/* Copies @observer. Call it before the machine starts. */
void handset_observe(const HandsetObserver *observer);

/* Storage devices call this for each transfer of data. */
void handset_notify_dma(uint64_t address, uint64_t length, bool is_write);

/* Makes the running core, and no other, wait. Cheap enough for each miss. */
void handset_clock_stall(uint64_t picoseconds);

/*
 * The running core's own time in picoseconds, with its stalls. Cores take
 * turns through each round, so it steps back by up to a round when the next
 * core's turn begins. With no core running it is the shared clock.
 */
uint64_t handset_clock_core_time(void);

#ifdef __cplusplus
}
#endif

#endif
