/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The cores' speeds: from the command line, and on to the device tree.
 */
#include "qemu/osdep.h"
#include "qapi/error.h"
#include "qapi/visitor.h"
#include "qemu/cutils.h"
#include "hw/handset/speed.h"
#include "system/device_tree.h"
#include "clock-internal.h"

#define PS_PER_US 1000000
#define MAX_MIPS 100000
#define MIN_ROUND_NS 100
#define MAX_ROUND_NS 10000000

ClockSettings clock_settings = {
    .round = 10 * PS_PER_US,
    .break_at = UINT64_MAX,
};

bool handset_clock_enabled(void)
{
    return clock_settings.core_count > 0;
}

static void set_core_mips(Object *accel, const char *list, Error **errp)
{
    g_auto(GStrv) speeds = g_strsplit(list, ":", -1);
    unsigned count = g_strv_length(speeds);

    if (count == 0 || count > MAX_CORES) {
        error_setg(errp, "core-mips must list 1 to %d speeds", MAX_CORES);
        return;
    }
    for (unsigned i = 0; i < count; i++) {
        unsigned mips;

        if (qemu_strtoui(speeds[i], NULL, 10, &mips) < 0 || mips == 0 ||
            mips > MAX_MIPS) {
            error_setg(errp, "core-mips: '%s' is not from 1 to %d", speeds[i],
                       MAX_MIPS);
            return;
        }
        clock_settings.mips[i] = mips;
        clock_settings.instruction[i] = (PS_PER_US + mips / 2) / mips;
    }
    clock_settings.core_count = count;
}

static void set_round(Object *accel, Visitor *v, const char *name,
                      void *opaque, Error **errp)
{
    uint64_t ns;

    if (!visit_type_uint64(v, name, &ns, errp)) {
        return;
    }
    if (ns < MIN_ROUND_NS || ns > MAX_ROUND_NS) {
        error_setg(errp, "round-ns must be from %d to %d", MIN_ROUND_NS,
                   MAX_ROUND_NS);
        return;
    }
    clock_settings.round = ns * PS_PER_NS;
}

static void set_paced(Object *accel, bool paced, Error **errp)
{
    clock_settings.paced = paced;
}

static void set_timeline(Object *accel, bool timeline, Error **errp)
{
    clock_settings.timeline = timeline;
}

static void set_break_at(Object *accel, Visitor *v, const char *name,
                         void *opaque, Error **errp)
{
    uint64_t ns;

    if (visit_type_uint64(v, name, &ns, errp)) {
        clock_settings.break_at = MIN(ns, UINT64_MAX / PS_PER_NS) * PS_PER_NS;
    }
}

void handset_clock_add_properties(ObjectClass *accel)
{
    object_class_property_add_str(accel, "core-mips", NULL, set_core_mips);
    object_class_property_add(accel, "round-ns", "uint64", NULL, set_round,
                              NULL, NULL);
    object_class_property_add_bool(accel, "paced", NULL, set_paced);
    object_class_property_add_bool(accel, "timeline", NULL, set_timeline);
    object_class_property_add(accel, "break-at-ns", "uint64", NULL,
                              set_break_at, NULL, NULL);
    handset_speed_add_properties(accel);
}

/* Neighbouring cores of one speed are a cluster. */
void handset_clock_describe_cores(void *fdt)
{
    const uint32_t *mips = clock_settings.mips;
    unsigned cluster = 0, first = 0;

    if (!handset_clock_enabled()) {
        return;
    }
    qemu_fdt_nop_node(fdt, "/cpus/cpu-map");
    for (unsigned i = 0; i < clock_settings.core_count; i++) {
        g_autofree char *cpu = g_strdup_printf("/cpus/cpu@%u", i);
        g_autofree char *place = NULL;

        if (mips[i] != mips[first]) {
            cluster++;
            first = i;
        }
        place = g_strdup_printf("/cpus/cpu-map/socket0/cluster%u/core%u",
                                cluster, i - first);
        qemu_fdt_setprop_cell(fdt, cpu, "capacity-dmips-mhz", mips[i]);
        qemu_fdt_add_path(fdt, place);
        qemu_fdt_setprop_phandle(fdt, place, "cpu", cpu);
    }
}
