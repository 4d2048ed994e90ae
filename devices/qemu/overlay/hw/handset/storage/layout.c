/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the disk holds at the start: read-only files, with zeros between. */

#include "qemu/osdep.h"
#include "qapi/error.h"
#include "qemu/cutils.h"
#include "host-file.h"
#include "layout.h"

typedef struct Extent {
    uint64_t offset;
    uint64_t length;
    HostFile *file;
} Extent;

struct Layout {
    GArray *extents;
};

static bool layout_parse_field(const char **text, uint64_t *value)
{
    return parse_uint(*text, text, 10, value) == 0 && *(*text)++ == ' ';
}

static bool layout_overlaps(const Layout *layout, const Extent *extent)
{
    for (guint i = 0; i < layout->extents->len; i++) {
        const Extent *other = &g_array_index(layout->extents, Extent, i);

        if (extent->offset < other->offset + other->length &&
            other->offset < extent->offset + extent->length) {
            return true;
        }
    }
    return false;
}

static bool layout_add(Layout *layout, const char *line, uint64_t capacity,
                       Error **errp)
{
    Extent extent;

    if (!layout_parse_field(&line, &extent.offset) ||
        !layout_parse_field(&line, &extent.length)) {
        error_setg(errp, "expected DISK_OFFSET LENGTH PATH");
        return false;
    }
    if (extent.offset > capacity || extent.length > capacity - extent.offset) {
        error_setg(errp, "the extent ends past the disk's %" PRIu64 " bytes",
                   capacity);
        return false;
    }
    if (layout_overlaps(layout, &extent)) {
        error_setg(errp, "the extent overlaps an earlier one");
        return false;
    }
    extent.file = host_file_open(line, O_RDONLY, errp);
    if (!extent.file) {
        return false;
    }
    g_array_append_val(layout->extents, extent);
    return true;
}

Layout *layout_open(const char *path, uint64_t capacity, Error **errp)
{
    ERRP_GUARD();
    g_autoptr(Layout) layout = g_new(Layout, 1);
    g_autoptr(GError) error = NULL;
    g_autofree char *text = NULL;
    g_auto(GStrv) lines = NULL;
    gsize length = 0;

    layout->extents = g_array_new(false, false, sizeof(Extent));
    if (path && !g_file_get_contents(path, &text, &length, &error)) {
        error_setg(errp, "%s", error->message);
        return NULL;
    }
    if (!length) {
        return g_steal_pointer(&layout);
    }
    if (strlen(text) != length) {
        error_setg(errp, "%s is not UTF-8 text", path);
        return NULL;
    }
    lines = g_strsplit(text + (g_str_has_prefix(text, "\ufeff") ? 3 : 0), "\n",
                       -1);
    for (int i = 0; lines[i]; i++) {
        if (*g_strchomp(lines[i]) &&
            !layout_add(layout, lines[i], capacity, errp)) {
            error_prepend(errp, "%s:%d: ", path, i + 1);
            return NULL;
        }
    }
    return g_steal_pointer(&layout);
}

void layout_close(Layout *layout)
{
    for (guint i = 0; i < layout->extents->len; i++) {
        host_file_close(g_array_index(layout->extents, Extent, i).file);
    }
    g_array_unref(layout->extents);
    g_free(layout);
}

void layout_read(const Layout *layout, uint64_t offset, void *data,
                 size_t length)
{
    memset(data, 0, length);
    for (guint i = 0; i < layout->extents->len; i++) {
        const Extent *extent = &g_array_index(layout->extents, Extent, i);
        uint64_t start = MAX(offset, extent->offset);
        uint64_t end = MIN(offset + length, extent->offset + extent->length);

        if (start < end) {
            host_file_read(extent->file, start - extent->offset,
                           data + (start - offset), end - start);
        }
    }
}
