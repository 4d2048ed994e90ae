/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the disk holds at the start: read-only files, with zeros between. */
#ifndef HW_HANDSET_STORAGE_LAYOUT_H
#define HW_HANDSET_STORAGE_LAYOUT_H

typedef struct Layout Layout;

/* Each line of @path is "DISK_OFFSET LENGTH PATH". NULL is an empty disk. */
Layout *layout_open(const char *path, uint64_t capacity, Error **errp);

void layout_close(Layout *layout);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Layout, layout_close)

void layout_read(const Layout *layout, uint64_t offset, void *data,
                 size_t length);

#endif
