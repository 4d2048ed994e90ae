/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The parent of both front ends: the flash model for time, a Store for data. */

#include "qemu/osdep.h"
#include <gmodule.h>
#include "hw/qdev-properties.h"
#include "qapi/error.h"
#include "qemu/timer.h"
#include "disk.h"

/* Small enough to stay in the host's cache between its two copies */
#define DISK_STAGING_SIZE (256 * KiB)

static int64_t disk_now(void)
{
    return qemu_clock_get_ns(QEMU_CLOCK_VIRTUAL);
}

void disk_arm_timer(Disk *disk)
{
    int64_t time = disk->api->next_event_time(disk->flash);

    if (time == HANDSET_FLASH_NEVER) {
        timer_del(disk->timer);
    } else if (time != timer_expire_time_ns(disk->timer)) {
        timer_mod_ns(disk->timer, time);
    }
}

static void disk_deliver_completions(void *opaque)
{
    Disk *disk = opaque;
    HandsetFlashCompletion completion;

    while (disk->api->next_completion(disk->flash, disk_now(), &completion)) {
        unsigned tag = completion.tag % DISK_TAGS;

        if (disk->tickets[tag] == completion.tag) {
            disk->tickets[tag] = 0;
            disk->done(disk, tag, &completion);
        }
    }
    disk_arm_timer(disk);
}

static void disk_submit(Disk *disk, unsigned tag,
                        HandsetFlashOperation operation, DiskRange range,
                        bool durable)
{
    HandsetFlashRequest request = {
        .tag = ++disk->submissions * DISK_TAGS + tag,
        .sector = range.offset / HANDSET_FLASH_SECTOR_BYTES,
        .sectors = range.length / HANDSET_FLASH_SECTOR_BYTES,
        .operation = operation,
        .force_unit_access = durable,
    };

    disk->tickets[tag] = request.tag;
    disk->api->submit(disk->flash, disk_now(), &request);
    disk_arm_timer(disk);
}

bool disk_read(Disk *disk, unsigned tag, DiskRange range)
{
    for (uint64_t done = 0; done < range.length; done += DISK_STAGING_SIZE) {
        size_t part = MIN(range.length - done, DISK_STAGING_SIZE);

        store_read(disk->store, range.offset + done, disk->staging, part);
        if (!guest_buffer_write(&disk->buffer, disk->staging, part)) {
            return false;
        }
    }
    disk_submit(disk, tag, HANDSET_FLASH_READ, range, false);
    return true;
}

bool disk_write(Disk *disk, unsigned tag, DiskRange range, bool durable)
{
    uint64_t length = disk_health(disk).read_only ? 0 : range.length;

    disk_prepare_undo(disk, range);
    for (uint64_t done = 0; done < length; done += DISK_STAGING_SIZE) {
        size_t part = MIN(length - done, DISK_STAGING_SIZE);

        if (!guest_buffer_read(&disk->buffer, disk->staging, part)) {
            return false;
        }
        store_write(disk->store, range.offset + done, disk->staging, part);
    }
    disk_submit(disk, tag, HANDSET_FLASH_WRITE, range, durable);
    return true;
}

void disk_discard(Disk *disk, unsigned tag, DiskRange range)
{
    if (!disk_health(disk).read_only) {
        store_zero(disk->store, range.offset, range.length);
    }
    disk_submit(disk, tag, HANDSET_FLASH_DISCARD, range, false);
}

void disk_flush(Disk *disk, unsigned tag)
{
    disk_submit(disk, tag, HANDSET_FLASH_FLUSH, (DiskRange) { }, false);
}

void disk_cancel(Disk *disk, uint32_t tags)
{
    for (; tags; tags &= tags - 1) {
        disk->tickets[ctz32(tags)] = 0;
    }
}

void disk_set_feature(Disk *disk, HandsetFlashFeature feature, bool enabled)
{
    disk->api->set_feature(disk->flash, disk_now(), feature, enabled);
    disk_arm_timer(disk);
}

HandsetFlashHealth disk_health(Disk *disk)
{
    HandsetFlashHealth health;

    disk->api->health(disk->flash, disk_now(), &health);
    disk_arm_timer(disk);
    return health;
}

static const HandsetFlashApi *disk_load_library(const char *path, Error **errp)
{
    GModule *library = g_module_open(path, G_MODULE_BIND_LOCAL);
    const HandsetFlashApi *api;
    void *entry;

    if (!library || !g_module_symbol(library, "handset_flash_api", &entry)) {
        error_setg(errp, "cannot load the flash model: %s", g_module_error());
        return NULL;
    }
    api = ((HandsetFlashEntry *)entry)(HANDSET_FLASH_ABI_VERSION);
    if (!api) {
        error_setg(errp, "%s was built for another QEMU", path);
    }
    return api;
}

static bool disk_create_model(Disk *disk, Error **errp)
{
    g_autoptr(GError) error = NULL;
    g_autofree char *settings = NULL;
    char reason[512];

    if (!disk->model_path || !disk->settings_path) {
        error_setg(errp, "the properties model and settings are required");
        return false;
    }
    if (!g_file_get_contents(disk->settings_path, &settings, NULL, &error)) {
        error_setg(errp, "%s", error->message);
        return false;
    }
    disk->api = disk_load_library(disk->model_path, errp);
    if (!disk->api) {
        return false;
    }
    disk->flash =
        disk->api->create(settings, disk->seed, reason, sizeof(reason));
    if (!disk->flash) {
        error_setg(errp, "%s: %s", disk->settings_path, reason);
        return false;
    }
    disk->api->geometry(disk->flash, &disk->geometry);
    disk->capacity = disk->geometry.sectors * HANDSET_FLASH_SECTOR_BYTES;
    disk->collects_when_idle =
        disk->api->setting(disk->flash, "storage.gc.idle_after", -1) >= 0;
    return true;
}

static bool disk_open_store(Disk *disk, unsigned interfaces, Error **errp)
{
    if (!(interfaces & BIT(disk->geometry.interface))) {
        error_setg(errp, "%s: storage.interface needs the other front end",
                   disk->settings_path);
        return false;
    }
    if (disk->capacity < MiB) {
        error_setg(errp, "storage.capacity must be at least 1 MiB");
        return false;
    }
    disk->store = store_open(disk->layout_path,
                             disk->overlay_folder ?: g_get_tmp_dir(),
                             disk->capacity, errp);
    return disk->store;
}

bool disk_realize(Disk *disk, unsigned interfaces, DiskDone *done, Error **errp)
{
    if (!disk_create_model(disk, errp)) {
        return false;
    }
    if (!disk_open_store(disk, interfaces, errp)) {
        disk->api->destroy(disk->flash);
        return false;
    }
    disk->serial_number = disk->seed;
    disk->staging = g_malloc(DISK_STAGING_SIZE);
    disk->done = done;
    disk->timer =
        timer_new_ns(QEMU_CLOCK_VIRTUAL, disk_deliver_completions, disk);
    guest_buffer_init(&disk->buffer, PCI_DEVICE(disk));
    pci_config_set_interrupt_pin(PCI_DEVICE(disk)->config, 1);
    disk_join_observers(disk);
    return disk_power_on(disk, errp);
}

static const Property disk_properties[] = {
    DEFINE_PROP_STRING("model", Disk, model_path),
    DEFINE_PROP_STRING("settings", Disk, settings_path),
    DEFINE_PROP_STRING("layout", Disk, layout_path),
    DEFINE_PROP_STRING("overlay-dir", Disk, overlay_folder),
    DEFINE_PROP_UINT64("seed", Disk, seed, 1),
    DEFINE_PROP_BOOL("timeline", Disk, timeline, false),
    DEFINE_PROP_STRING("media-in", Disk, power.media_in),
    DEFINE_PROP_STRING("media-out", Disk, power.media_out),
    DEFINE_PROP_UINT64("cut-power-at-ns", Disk, power.cut_at_ns, 0),
};

static void disk_class_init(ObjectClass *class, void *data)
{
    DeviceClass *device = DEVICE_CLASS(class);

    device->hotpluggable = false;
    device_class_set_props(device, disk_properties);
    set_bit(DEVICE_CATEGORY_STORAGE, device->categories);
}

static const TypeInfo disk_types[] = {
    {
        .name = TYPE_HANDSET_DISK,
        .parent = TYPE_PCI_DEVICE,
        .abstract = true,
        .instance_size = sizeof(Disk),
        .class_init = disk_class_init,
        .interfaces = (InterfaceInfo[]) {
            { INTERFACE_CONVENTIONAL_PCI_DEVICE },
            { }
        },
    },
};

DEFINE_TYPES(disk_types)
