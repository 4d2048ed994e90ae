/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The sizes of the host's caches, and a switch for each shortcut.
 */
#include "qemu/osdep.h"
#include "qapi/error.h"
#include "qapi/visitor.h"
#include "qom/object.h"
#include "hw/handset/speed.h"

SpeedSettings speed_settings = {
    .direct = true,
    .direct_vectors = true,
    .predict_returns = true,
    .keep_global_pages = true,
    .lean_tcg = true,
    .soft_tlb_bits = 13,
    .jump_cache_bits = 12,
    .direct_cache_mib = 256,
};

typedef struct Switch {
    const char *name;
    bool *value;
} Switch;

typedef struct Size {
    const char *name;
    uint32_t *value;
    uint32_t least;
    uint32_t most;
} Size;

static Switch switches[] = {
    { "direct", &speed_settings.direct },
    { "direct-vectors", &speed_settings.direct_vectors },
    { "predict-returns", &speed_settings.predict_returns },
    { "keep-global-pages", &speed_settings.keep_global_pages },
    { "lean-tcg", &speed_settings.lean_tcg },
};

static Size sizes[] = {
    { "soft-tlb-bits", &speed_settings.soft_tlb_bits, 4, 16 },
    { "jump-cache-bits", &speed_settings.jump_cache_bits, 1, 16 },
    { "direct-cache-mib", &speed_settings.direct_cache_mib, 2, 512 },
};

static void set_switch(Object *accel, Visitor *v, const char *name,
                       void *value, Error **errp)
{
    visit_type_bool(v, name, value, errp);
}

static void set_size(Object *accel, Visitor *v, const char *name, void *opaque,
                     Error **errp)
{
    const Size *size = opaque;
    uint32_t value;

    if (!visit_type_uint32(v, name, &value, errp)) {
        return;
    }
    if (value < size->least || value > size->most) {
        error_setg(errp, "%s must be from %u to %u", name, size->least,
                   size->most);
        return;
    }
    *size->value = value;
}

void handset_speed_add_properties(ObjectClass *accel)
{
    for (size_t i = 0; i < ARRAY_SIZE(switches); i++) {
        object_class_property_add(accel, switches[i].name, "bool", NULL,
                                  set_switch, NULL, switches[i].value);
    }
    for (size_t i = 0; i < ARRAY_SIZE(sizes); i++) {
        object_class_property_add(accel, sizes[i].name, "uint32", NULL,
                                  set_size, NULL, &sizes[i]);
    }
}
