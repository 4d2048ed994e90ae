/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The parent of both front ends: the flash model for time, a Store for data.
 *
 * Data moves when a command is submitted. The command completes from a timer of
 * the virtual clock, when the model says so. Nothing here waits for a host
 * thread, so the host's load cannot reach the guest's schedule.
 */
#ifndef HW_HANDSET_STORAGE_DISK_H
#define HW_HANDSET_STORAGE_DISK_H

#include "hw/handset/flash-abi.h"
#include "qemu/notify.h"
#include "qemu/units.h"
#include "guest-buffer.h"
#include "store.h"
#include "undo-log.h"

#define TYPE_HANDSET_DISK "handset-disk"
OBJECT_DECLARE_SIMPLE_TYPE(Disk, HANDSET_DISK)

/* The most commands that a front end may have in flight */
#define DISK_TAGS 32

/* In bytes. The front end has checked that it is on the disk, and not empty. */
typedef struct DiskRange {
    uint64_t offset;
    uint64_t length;
} DiskRange;

/* Never called from within a submission, nor for a cancelled command */
typedef void DiskDone(Disk *disk, unsigned tag,
                      const HandsetFlashCompletion *completion);

typedef struct DiskPower {
    /* Folders: the media to start from, and where to leave it at the end */
    char *media_in;
    char *media_out;
    /* 0 for never */
    uint64_t cut_at_ns;

    UndoLog undo;
    uint64_t lost_bytes;
    bool media_left;
    QEMUTimer *timer;
    Notifier shutdown;
} DiskPower;

struct Disk {
    PCIDevice parent_obj;

    char *model_path;
    char *settings_path;
    char *layout_path;
    char *overlay_folder;
    uint64_t seed;
    bool timeline;
    DiskPower power;

    const HandsetFlashApi *api;
    HandsetFlash *flash;
    HandsetFlashGeometry geometry;
    uint64_t capacity;
    bool collects_when_idle;
    uint32_t serial_number;
    Store *store;
    /* The front end fills it before each read and write. */
    GuestBuffer buffer;
    void *staging;
    DiskDone *done;

    QEMUTimer *timer;
    /* The model's name for the command with each tag, or 0 */
    uint64_t tickets[DISK_TAGS];
    uint64_t submissions;
};

/* @interfaces has a bit for each HandsetFlashInterface of the front end. */
bool disk_realize(Disk *disk, unsigned interfaces, DiskDone *done,
                  Error **errp);

/* On a bus error these two return false, and there is no completion. */
bool disk_read(Disk *disk, unsigned tag, DiskRange range);
bool disk_write(Disk *disk, unsigned tag, DiskRange range, bool durable);

/* The range reads as zeros afterwards. */
void disk_discard(Disk *disk, unsigned tag, DiskRange range);
void disk_flush(Disk *disk, unsigned tag);

/* The flash still does the work, as a real part does once it has begun. */
void disk_cancel(Disk *disk, uint32_t tags);

void disk_set_feature(Disk *disk, HandsetFlashFeature feature, bool enabled);
HandsetFlashHealth disk_health(Disk *disk);

/* UFS and eMMC share these codes: tenths of the rated life, from 1 to 11 */
static inline uint8_t disk_life_time_code(uint32_t used_percent)
{
    return MIN(used_percent / 10, 10) + 1;
}

/* 0 means that there is no estimate. */
static inline uint8_t disk_booster_life_time_code(const Disk *disk,
                                                  HandsetFlashHealth health)
{
    return disk->geometry.booster_bytes
           ? disk_life_time_code(health.booster_life_used_percent) : 0;
}

/* 1 is normal; 2 and 3 mean that 80% and 90% of the reserve is used. */
static inline uint8_t disk_end_of_life_code(uint32_t reserve_used_percent)
{
    return 1 + (reserve_used_percent >= 80) + (reserve_used_percent >= 90);
}

/* Call it after anything that has run the model. */
void disk_arm_timer(Disk *disk);

/* disk-state.c: marks and snapshots */
void disk_join_observers(Disk *disk);
bool disk_save(Disk *disk, const char *folder, HandsetFlashState state,
               int64_t now, Error **errp);
bool disk_load(Disk *disk, const char *folder, HandsetFlashState state,
               Error **errp);
extern const VMStateDescription disk_vmstate;

/* disk-power.c: media that outlasts a run, and power cuts */
bool disk_power_on(Disk *disk, Error **errp);
/* The mark that ends the work leaves the media, and calls off the cut. */
void disk_power_mark(Disk *disk, const char *label);
/* Call it before a write's data is stored. */
void disk_prepare_undo(Disk *disk, DiskRange range);

#endif
