/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Saves and restores a whole machine, as a folder of files.
 */
#include "qemu/osdep.h"
#include "qapi/error.h"
#include "io/channel-file.h"
#include "migration/global_state.h"
#include "migration/qemu-file.h"
#include "migration/savevm.h"
#include "link-internal.h"

static const char format[] = "handset snapshot 2\n";

bool snapshot_write_file(const char *folder, const char *name,
                         const void *data, size_t length, Error **errp)
{
    g_autofree char *path = g_build_filename(folder, name, NULL);
    g_autoptr(GError) error = NULL;

    if (!g_file_set_contents_full(path, data, length, G_FILE_SET_CONTENTS_NONE,
                                  0644, &error)) {
        error_setg(errp, "%s", error->message);
        return false;
    }
    return true;
}

GBytes *snapshot_read_file(const char *folder, const char *name, Error **errp)
{
    g_autofree char *path = g_build_filename(folder, name, NULL);
    g_autoptr(GError) error = NULL;
    char *data;
    gsize length;

    if (!g_file_get_contents(path, &data, &length, &error)) {
        error_setg(errp, "%s", error->message);
        return NULL;
    }
    return g_bytes_new_take(data, length);
}

/* Devices and cores go through QEMU's own migration code. */
static bool transfer_devices(const char *folder, bool save, Error **errp)
{
    g_autofree char *path = g_build_filename(folder, "devices", NULL);
    int flags = save ? O_WRONLY | O_CREAT | O_TRUNC : O_RDONLY;
    g_autoptr(QIOChannelFile) channel =
        qio_channel_file_new_path(path, flags, 0644, errp);
    QEMUFile *file;
    int status;

    if (!channel) {
        return false;
    }
    if (save) {
        file = qemu_file_new_output(QIO_CHANNEL(channel));
        global_state_store();
        status = qemu_save_device_state(file);
    } else {
        file = qemu_file_new_input(QIO_CHANNEL(channel));
        status = qemu_get_be32(file) == QEMU_VM_FILE_MAGIC &&
                 qemu_get_be32(file) == QEMU_VM_FILE_VERSION
                 ? qemu_load_device_state(file) : -EINVAL;
    }
    status = qemu_fclose(file) ?: status;
    if (status < 0) {
        error_setg_errno(errp, -status, "%s", path);
        return false;
    }
    return true;
}

bool snapshot_save(const char *folder, Error **errp)
{
    return snapshot_save_ram(folder, errp) && observers_save(folder, errp) &&
           transfer_devices(folder, true, errp) &&
           snapshot_write_file(folder, "format", format, strlen(format), errp);
}

bool snapshot_load(const char *folder, Error **errp)
{
    g_autoptr(GBytes) wanted = g_bytes_new_static(format, strlen(format));
    g_autoptr(GBytes) found = snapshot_read_file(folder, "format", errp);

    if (!found) {
        return false;
    }
    if (!g_bytes_equal(found, wanted)) {
        error_setg(errp, "%s is a snapshot of another version", folder);
        return false;
    }
    return snapshot_load_ram(folder, errp) && observers_load(folder, errp) &&
           transfer_devices(folder, false, errp);
}
