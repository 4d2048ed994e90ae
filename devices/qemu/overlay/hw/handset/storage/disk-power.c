/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * What outlasts the power: the media that a Disk starts from and leaves behind,
 * and the cut that ends a run early.
 */

#include "qemu/osdep.h"
#include "qapi/error.h"
#include "qemu/timer.h"
#include "hw/handset/link-registers.h"
#include "system/runstate.h"
#include "disk.h"

/* Its presence beside the media tells the harness why QEMU ended. */
#define DISK_CUT_REPORT_FILE "power-cut"

static void disk_lose(void *opaque, uint64_t sector, uint64_t sectors,
                      uint64_t serial)
{
    DiskPower *power = opaque;

    undo_log_roll_back(&power->undo, serial,
                       sector * HANDSET_FLASH_SECTOR_BYTES,
                       sectors * HANDSET_FLASH_SECTOR_BYTES);
    power->lost_bytes += sectors * HANDSET_FLASH_SECTOR_BYTES;
}

static void disk_cut_power(void *opaque)
{
    Disk *disk = opaque;
    DiskPower *power = &disk->power;
    g_autofree char *path =
        g_build_filename(power->media_out, DISK_CUT_REPORT_FILE, NULL);
    g_autofree char *report = NULL;

    disk->api->cut_power(disk->flash, power->cut_at_ns, disk_lose, power);
    disk_save(disk, power->media_out, HANDSET_FLASH_MEDIA, power->cut_at_ns,
              &error_fatal);
    report = g_strdup_printf("{\"time_ns\":%" PRIu64 ",\"lost_bytes\":%" PRIu64
                             "}\n", power->cut_at_ns, power->lost_bytes);
    host_file_write(host_file_open(path, O_WRONLY | O_CREAT, &error_fatal), 0,
                    report, strlen(report));
    /* An orderly shutdown would let the guest run on, and acknowledge more. */
    _exit(EXIT_SUCCESS);
}

static void disk_leave_media(Disk *disk)
{
    DiskPower *power = &disk->power;

    if (!power->media_out || power->media_left) {
        return;
    }
    power->media_left = true;
    power->cut_at_ns = 0;
    timer_del(power->timer);
    disk_save(disk, power->media_out, HANDSET_FLASH_MEDIA, 0, &error_fatal);
}

void disk_power_mark(Disk *disk, const char *label)
{
    if (!strcmp(label, HANDSET_LINK_END_OF_WORK)) {
        disk_leave_media(disk);
    }
}

static void disk_power_off(Notifier *notifier, void *cause)
{
    /* gdb's "kill" has the cause of a power-off, but finds it paused. */
    if (runstate_is_running()) {
        disk_leave_media(container_of(notifier, Disk, power.shutdown));
    }
}

void disk_prepare_undo(Disk *disk, DiskRange range)
{
    UndoLog *undo = &disk->power.undo;

    if (disk->power.cut_at_ns) {
        undo_log_forget_before(undo,
                               disk->api->oldest_volatile_serial(disk->flash));
        undo_log_add(undo, disk->submissions + 1, range.offset, range.length);
    }
}

bool disk_power_on(Disk *disk, Error **errp)
{
    DiskPower *power = &disk->power;

    if (power->cut_at_ns && !power->media_out) {
        error_setg(errp, "cut-power-at-ns needs media-out");
        return false;
    }
    if (power->media_in &&
        !disk_load(disk, power->media_in, HANDSET_FLASH_MEDIA, errp)) {
        return false;
    }
    if (!power->media_out) {
        return true;
    }
    power->undo.store = disk->store;
    power->shutdown.notify = disk_power_off;
    qemu_register_shutdown_notifier(&power->shutdown);
    power->timer = timer_new_ns(QEMU_CLOCK_VIRTUAL, disk_cut_power, disk);
    if (power->cut_at_ns) {
        timer_mod_ns(power->timer, MIN(power->cut_at_ns, INT64_MAX));
    }
    return true;
}
