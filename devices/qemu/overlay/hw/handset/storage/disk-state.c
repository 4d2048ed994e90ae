/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A Disk's part in marks and snapshots. */

#include "qemu/osdep.h"
#include "hw/handset/observer.h"
#include "migration/vmstate.h"
#include "qapi/error.h"
#include "qemu/error-report.h"
#include "qemu/timer.h"
#include "disk.h"

#define DISK_BLOCKS_FILE "storage-blocks"
#define DISK_MODEL_FILE "storage-model"

static void disk_mark_counters(void *opaque, const char *label, GString *json)
{
    Disk *disk = opaque;
    int64_t now = qemu_clock_get_ns(QEMU_CLOCK_VIRTUAL);

    g_string_append(json, disk->api->counters(disk->flash, now));
    disk_power_mark(disk, label);
    disk_arm_timer(disk);
}

static void disk_mark_timeline(void *opaque, const char *label, GString *json)
{
    Disk *disk = opaque;
    int64_t now = qemu_clock_get_ns(QEMU_CLOCK_VIRTUAL);

    g_string_append(json, disk->api->take_timeline(disk->flash, now));
    disk_arm_timer(disk);
}

bool disk_save(Disk *disk, const char *folder, HandsetFlashState state,
               int64_t now, Error **errp)
{
    g_autofree char *model = g_build_filename(folder, DISK_MODEL_FILE, NULL);
    g_autofree char *blocks = g_build_filename(folder, DISK_BLOCKS_FILE, NULL);
    g_autoptr(HostFile) file =
        host_file_open(model, O_WRONLY | O_CREAT | O_EXCL, errp);
    const uint8_t *bytes;
    size_t size;

    if (!file) {
        return false;
    }
    bytes = disk->api->save(disk->flash, now, state, &size);
    host_file_write(file, 0, bytes, size);
    return store_save(disk->store, blocks, errp);
}

bool disk_load(Disk *disk, const char *folder, HandsetFlashState state,
               Error **errp)
{
    g_autofree char *model = g_build_filename(folder, DISK_MODEL_FILE, NULL);
    g_autofree char *blocks = g_build_filename(folder, DISK_BLOCKS_FILE, NULL);
    g_autoptr(GError) error = NULL;
    g_autoptr(GMappedFile) file = g_mapped_file_new(model, false, &error);
    const char *refusal;

    if (!file) {
        error_setg(errp, "%s", error->message);
        return false;
    }
    refusal = disk->api->load(disk->flash, state,
                              (uint8_t *)g_mapped_file_get_contents(file),
                              g_mapped_file_get_length(file));
    if (refusal) {
        error_setg(errp, "%s: %s", model, refusal);
        return false;
    }
    return store_load(disk->store, blocks, errp);
}

static bool disk_save_files(void *opaque, const char *folder)
{
    Disk *disk = opaque;
    Error *error = NULL;

    if (!disk_save(disk, folder, HANDSET_FLASH_SNAPSHOT,
                   qemu_clock_get_ns(QEMU_CLOCK_VIRTUAL), &error)) {
        error_report_err(error);
        return false;
    }
    disk_arm_timer(disk);
    return true;
}

static bool disk_load_files(void *opaque, const char *folder)
{
    Disk *disk = opaque;
    Error *error = NULL;

    if (!disk_load(disk, folder, HANDSET_FLASH_SNAPSHOT, &error)) {
        error_report_err(error);
        return false;
    }
    disk_arm_timer(disk);
    return true;
}

void disk_join_observers(Disk *disk)
{
    handset_observe(&(HandsetObserver) {
        .name = "storage",
        .opaque = disk,
        .mark = disk_mark_counters,
        .save_files = disk_save_files,
        .load_files = disk_load_files,
    });
    if (disk->timeline) {
        disk->api->record_timeline(disk->flash, 0, true);
        handset_observe(&(HandsetObserver) {
            .name = "storage_timeline",
            .opaque = disk,
            .mark = disk_mark_timeline,
        });
    }
}

/* The timer follows from the model, and is armed when that is loaded. */
const VMStateDescription disk_vmstate = {
    .name = TYPE_HANDSET_DISK,
    .fields = (const VMStateField[]) {
        VMSTATE_PCI_DEVICE(parent_obj, Disk),
        VMSTATE_UINT64_ARRAY(tickets, Disk, DISK_TAGS),
        VMSTATE_UINT64(submissions, Disk),
        VMSTATE_END_OF_LIST()
    },
};
