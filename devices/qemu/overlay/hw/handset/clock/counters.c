/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The clock's part in marks and snapshots.
 */
#include "qemu/osdep.h"
#include "hw/handset/observer.h"
#include "clock-internal.h"

/* Shorter pauses would swell the timeline, and be too thin to draw. */
#define SHORTEST_PAUSE (50 * 1000 * PS_PER_NS)

typedef struct Span {
    uint64_t from;
    uint64_t to;
} Span;

/* When each core was busy, since the last mark */
static GArray *spans[MAX_CORES];

void counters_note_busy(unsigned core, uint64_t from, uint64_t to)
{
    GArray *list = spans[core];
    Span *last = list->len ? &g_array_index(list, Span, list->len - 1) : NULL;

    if (last && from < last->to + SHORTEST_PAUSE) {
        last->to = to;
    } else {
        g_array_append_vals(list, &(Span) { from, to }, 1);
    }
}

static void mark_timeline(void *opaque, const char *label, GString *json)
{
    const char *comma = "";

    g_string_append_c(json, '[');
    for (unsigned core = 0; core < clock_settings.core_count; core++) {
        for (unsigned i = 0; i < spans[core]->len; i++) {
            const Span *span = &g_array_index(spans[core], Span, i);

            g_string_append_printf(json, "%s[%u,%" PRIu64 ",%" PRIu64 "]",
                                   comma, core, span->from / PS_PER_NS,
                                   span->to / PS_PER_NS);
            comma = ",";
        }
        g_array_set_size(spans[core], 0);
    }
    g_string_append_c(json, ']');
}

static void mark_cores(void *opaque, const char *label, GString *json)
{
    for (unsigned i = 0; i < clock_settings.core_count; i++) {
        Core core = slice_core_so_far(i);

        g_string_append_printf(json, "%c{\"instructions\":%" PRIu64
                               ",\"busy_ns\":%" PRIu64
                               ",\"stall_ns\":%" PRIu64
                               ",\"tlb_misses\":%" PRIu64 "}",
                               i ? ',' : '[', core.instructions,
                               core.busy / PS_PER_NS, core.stalled / PS_PER_NS,
                               core.tlb_misses);
    }
    g_string_append_c(json, ']');
}

static void save_schedule(void *opaque, GByteArray *state)
{
    g_byte_array_append(state, (const uint8_t *)&clock_schedule,
                        sizeof(clock_schedule));
}

static bool load_schedule(void *opaque, const uint8_t *state, size_t length)
{
    if (length != sizeof(clock_schedule)) {
        return false;
    }
    memcpy(&clock_schedule, state, length);
    return true;
}

void counters_observe(void)
{
    handset_observe(&(HandsetObserver) {
        .name = "cores",
        .mark = mark_cores,
        .save = save_schedule,
        .load = load_schedule,
    });
    if (clock_settings.timeline) {
        for (unsigned core = 0; core < clock_settings.core_count; core++) {
            spans[core] = g_array_new(false, false, sizeof(Span));
        }
        handset_observe(&(HandsetObserver) {
            .name = "core_timeline",
            .mark = mark_timeline,
        });
    }
}
