/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef HW_HANDSET_CLOCK_INTERNAL_H
#define HW_HANDSET_CLOCK_INTERNAL_H

#include "exec/cpu-common.h"
#include "hw/core/cpu.h"
#include "hw/handset/clock.h"

#define MAX_CORES 16
#define PS_PER_NS 1000

/* All times here are in picoseconds. */

typedef struct ClockSettings {
    unsigned core_count;
    uint32_t mips[MAX_CORES];
    uint64_t instruction[MAX_CORES];
    uint64_t round;
    /* Idle time passes at the host's pace, for a person at a shell. */
    bool paced;
    /* Marks list when each core was busy. */
    bool timeline;
    /* When to stop for the debugger, or UINT64_MAX */
    uint64_t break_at;
} ClockSettings;

typedef struct Core {
    /* How far this core has got, which may be off the shared clock */
    uint64_t time;
    uint64_t instructions;
    uint64_t busy;
    uint64_t stalled;
    uint64_t tlb_misses;
    bool awake;
    /* It waits for another core, and has given up its turn. */
    bool spinning;
} Core;

/* Plain data: a snapshot holds it as it is. */
typedef struct Schedule {
    uint64_t now;
    uint64_t round_start;
    uint64_t round_end;
    /* The sum, over the cores, of the part of this round that each has run */
    uint64_t used;
    /* The cores that were awake as the round began; 0 between rounds */
    unsigned sharers;
    unsigned turn;
    Core cores[MAX_CORES];
} Schedule;

extern ClockSettings clock_settings;
extern Schedule clock_schedule;

/* rounds.c: whose turn it is. Called with the BQL held. */

/* The core to run next, or -1 if all are idle. Runs the timers that are due. */
int rounds_next_core(void);
/* Accounts for a slice in which the core got as far as @time. */
void rounds_end_slice(unsigned core, uint64_t time, bool spinning);
/* The shared clock once the core has got as far as @time */
uint64_t rounds_shared_time(unsigned core, uint64_t time);
/* The time of the next timer, or UINT64_MAX */
uint64_t rounds_next_timer(void);

/* slice.c: runs one core without a break. */

/*
 * Returns TCG's reason for stopping, and in @time how far the core got. Drops
 * the BQL meanwhile.
 */
int slice_run(CPUState *cpu, uint64_t *time);
/* Ends the running slice, if there is one, at the next block. */
void slice_interrupt(void);
int64_t slice_shared_ns(void);
/* A core's counters, with the running slice */
Core slice_core_so_far(unsigned index);

/* counters.c: the clock's part in marks and snapshots. */

void counters_observe(void);
void counters_note_busy(unsigned core, uint64_t from, uint64_t to);

#endif
