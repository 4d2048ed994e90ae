/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef HW_HANDSET_LINK_INTERNAL_H
#define HW_HANDSET_LINK_INTERNAL_H

/* observers.c */

/* Appends a comma and a field for each observer. */
void observers_mark(const char *label, GString *json);
bool observers_save(const char *folder, Error **errp);
bool observers_load(const char *folder, Error **errp);

/* snapshot.c and snapshot-ram.c. No core may be running. */

bool snapshot_save(const char *folder, Error **errp);
bool snapshot_load(const char *folder, Error **errp);
bool snapshot_save_ram(const char *folder, Error **errp);
bool snapshot_load_ram(const char *folder, Error **errp);

/* A small file of a snapshot, whole */
bool snapshot_write_file(const char *folder, const char *name,
                         const void *data, size_t length, Error **errp);
GBytes *snapshot_read_file(const char *folder, const char *name, Error **errp);

#endif
