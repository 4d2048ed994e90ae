/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The list of devices and plugins that take part in marks and snapshots.
 */
#include "qemu/osdep.h"
#include "qapi/error.h"
#include "hw/handset/observer.h"
#include "link-internal.h"

#define MAX_OBSERVERS 8

/* In the order of their making, which puts the clock first */
static HandsetObserver observers[MAX_OBSERVERS];
static HandsetObserver *observers_end = observers;

#define FOREACH_OBSERVER(o) \
    for (const HandsetObserver *o = observers; o < observers_end; o++)

void handset_observe(const HandsetObserver *observer)
{
    assert(observers_end < observers + MAX_OBSERVERS);
    *observers_end++ = *observer;
}

void handset_notify_dma(uint64_t address, uint64_t length, bool is_write)
{
    FOREACH_OBSERVER(o) {
        if (o->dma) {
            o->dma(o->opaque, address, length, is_write);
        }
    }
}

void observers_mark(const char *label, GString *json)
{
    FOREACH_OBSERVER(o) {
        if (o->mark) {
            g_string_append_printf(json, ",\"%s\":", o->name);
            o->mark(o->opaque, label, json);
        }
    }
}

bool observers_save(const char *folder, Error **errp)
{
    FOREACH_OBSERVER(o) {
        if (o->save) {
            g_autoptr(GByteArray) state = g_byte_array_new();
            g_autofree char *name = g_strconcat(o->name, ".state", NULL);

            o->save(o->opaque, state);
            if (!snapshot_write_file(folder, name, state->data, state->len,
                                     errp)) {
                return false;
            }
        }
        if (o->save_files && !o->save_files(o->opaque, folder)) {
            error_setg(errp, "cannot save the %s in %s", o->name, folder);
            return false;
        }
    }
    return true;
}

static bool load_observer(const HandsetObserver *o, const char *folder)
{
    if (o->load) {
        g_autofree char *name = g_strconcat(o->name, ".state", NULL);
        g_autoptr(GBytes) state = snapshot_read_file(folder, name, NULL);

        if (!state || !o->load(o->opaque, g_bytes_get_data(state, NULL),
                               g_bytes_get_size(state))) {
            return false;
        }
    }
    return !o->load_files || o->load_files(o->opaque, folder);
}

bool observers_load(const char *folder, Error **errp)
{
    FOREACH_OBSERVER(o) {
        if (!load_observer(o, folder)) {
            error_setg(errp, "cannot restore the %s from %s", o->name, folder);
            return false;
        }
    }
    return true;
}
