/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Divides virtual time into rounds, in which each awake core takes a turn.
 *
 * Every decision here follows from what the guest has executed. A slice that
 * the host ends early, as a debugger does, leads to the same core going on.
 */
#include "qemu/osdep.h"
#include "qemu/timer.h"
#include "clock-internal.h"

/* A core that runs alone has no one to take turns with. */
#define LONE_ROUND (10ULL * SCALE_MS * PS_PER_NS)
/* A lone core that spins waits for time itself, in steps of this part. */
#define SPIN_STEPS_PER_ROUND 10

Schedule clock_schedule;
static Schedule *const s = &clock_schedule;

uint64_t rounds_next_timer(void)
{
    int64_t wait = timerlist_deadline_ns(main_loop_tlg.tl[QEMU_CLOCK_VIRTUAL]);
    uint64_t due = s->now / PS_PER_NS + wait;

    if (wait < 0 || due >= UINT64_MAX / PS_PER_NS) {
        return UINT64_MAX;
    }
    return MAX(due * PS_PER_NS, s->now);
}

static uint64_t within_round(uint64_t time)
{
    return MIN(MAX(time, s->round_start), s->round_end);
}

static uint64_t used_by(unsigned core, uint64_t time)
{
    return within_round(time) - within_round(s->cores[core].time);
}

/*
 * With k cores taking turns the shared clock moves 1/k as fast as the running
 * core's own, so that it never has to step back for the next one.
 */
uint64_t rounds_shared_time(unsigned core, uint64_t time)
{
    uint64_t used = s->used + used_by(core, time);

    return within_round(s->round_start + used / s->sharers);
}

/* Wakes, at @time, each core that has been given something to do. */
static bool wake_cores(uint64_t time)
{
    bool any = false;
    CPUState *cpu;

    CPU_FOREACH(cpu) {
        Core *core = &s->cores[cpu->cpu_index];

        if (!core->awake &&
            (!cpu->halted || (cpu->interrupt_request && cpu_has_work(cpu)))) {
            core->awake = true;
            core->time = MAX(core->time, time);
            any = true;
        }
    }
    return any;
}

static void stop_spinning(void)
{
    for (unsigned i = 0; i < clock_settings.core_count; i++) {
        s->cores[i].spinning = false;
    }
}

static void begin_round(void)
{
    uint64_t earliest = s->now - MIN(s->now, clock_settings.round);
    uint64_t length;

    if (rounds_next_timer() <= s->now) {
        qemu_clock_run_timers(QEMU_CLOCK_VIRTUAL);
    }
    wake_cores(s->now);
    stop_spinning();
    for (unsigned i = 0; i < clock_settings.core_count; i++) {
        s->sharers += s->cores[i].awake;
    }
    length = s->sharers > 1 ? clock_settings.round : LONE_ROUND;
    s->round_start = s->now;
    s->round_end = MIN(s->now + length, rounds_next_timer());
    s->used = 0;
    s->turn = 0;
    for (unsigned i = 0; i < clock_settings.core_count; i++) {
        Core *core = &s->cores[i];

        if (!core->awake) {
            continue;
        }
        /*
         * Most waits for a lock come only from the holder's turn having ended,
         * so a core may make up for one round of spinning. The rest is real.
         */
        if (core->time < earliest) {
            core->busy += earliest - core->time;
            core->time = earliest;
        }
        s->used += within_round(core->time) - s->round_start;
    }
}

static void end_round(void)
{
    for (unsigned i = 0; i < clock_settings.core_count; i++) {
        const Core *core = &s->cores[i];

        s->now = MAX(s->now,
                     core->awake ? s->round_end : within_round(core->time));
    }
    s->sharers = 0;
}

static int core_with_time_left(void)
{
    for (unsigned i = 0; i < clock_settings.core_count; i++) {
        const Core *core = &s->cores[s->turn];

        if (core->awake && !core->spinning && core->time < s->round_end) {
            return s->turn;
        }
        s->turn = s->turn + 1 < clock_settings.core_count ? s->turn + 1 : 0;
    }
    return -1;
}

int rounds_next_core(void)
{
    for (;;) {
        int core;

        if (s->sharers == 0) {
            begin_round();
            if (s->sharers == 0) {
                return -1;
            }
        }
        core = core_with_time_left();
        if (core >= 0) {
            return core;
        }
        end_round();
    }
}

void rounds_end_slice(unsigned index, uint64_t time, bool spinning)
{
    Core *core = &s->cores[index];
    bool alone = s->sharers == 1;
    bool woke_another;

    if (spinning && alone) {
        time += clock_settings.round / SPIN_STEPS_PER_ROUND;
    }
    s->now = rounds_shared_time(index, time);
    s->used += used_by(index, time);
    core->busy += time - core->time;
    core->time = time;
    core->spinning = spinning && !alone;
    if (qemu_get_cpu(index)->halted) {
        /* It may have finished what another core is spinning for. */
        core->awake = false;
        stop_spinning();
    }
    woke_another = wake_cores(time);
    if (alone) {
        s->round_end = woke_another ? s->now
                                    : MIN(s->round_end, rounds_next_timer());
        if (s->round_end == s->now) {
            end_round();
        }
    }
}
