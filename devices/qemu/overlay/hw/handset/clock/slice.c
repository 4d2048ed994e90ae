/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Runs one core until the round's end, and tells the time while it runs.
 */
#include "qemu/osdep.h"
#include "qemu/main-loop.h"
#include "qemu/seqlock.h"
#include "qemu/timer.h"
#include "system/cpu-timers.h"
#include "system/cpu-timers-internal.h"
#include "accel/tcg/tcg-accel-ops.h"
#include "hw/handset/observer.h"
#include "clock-internal.h"

/* What the decrementer in translated code can hold */
#define MAX_DECREMENTER 0xffff

static struct {
    CPUState *cpu;
    Core *core;
    uint64_t instruction;
    uint64_t end;
    uint64_t stalled;
    int64_t icount_at_start;
} slice;

static int64_t instructions_left(void)
{
    return slice.cpu->neg.icount_decr.u16.low + slice.cpu->icount_extra;
}

/* TCG moves instructions from the budget to qemu_icount as it goes. */
static uint64_t instructions_run(void)
{
    return timers_state.qemu_icount - slice.icount_at_start +
           slice.cpu->icount_budget - instructions_left();
}

static uint64_t running_core_time(void)
{
    return slice.core->time + slice.stalled +
           instructions_run() * slice.instruction;
}

static int64_t instructions_until_end(uint64_t time)
{
    return DIV_ROUND_UP(MAX(slice.end, time) - time, slice.instruction);
}

static bool in_slice(void)
{
    return current_cpu && current_cpu == slice.cpu;
}

int slice_run(CPUState *cpu, uint64_t *time)
{
    uint64_t instructions;
    int reason;

    slice.core = &clock_schedule.cores[cpu->cpu_index];
    slice.instruction = clock_settings.instruction[cpu->cpu_index];
    slice.end = MIN(clock_schedule.round_end, clock_settings.break_at);
    slice.stalled = 0;
    slice.icount_at_start = timers_state.qemu_icount;
    slice.cpu = current_cpu = cpu;
    cpu->icount_budget = instructions_until_end(slice.core->time);
    cpu->neg.icount_decr.u16.low = MIN(cpu->icount_budget, MAX_DECREMENTER);
    cpu->icount_extra = cpu->icount_budget - cpu->neg.icount_decr.u16.low;
    cpu->exit_request = false;
    /* A step that held interrupts back would change the schedule. */
    cpu->singlestep_enabled &= ~(SSTEP_NOIRQ | SSTEP_NOTIMER);

    bql_unlock();
    reason = tcg_cpu_exec(cpu);
    if (reason == EXCP_ATOMIC) {
        cpu_exec_step_atomic(cpu);
    }
    bql_lock();

    *time = running_core_time();
    instructions = instructions_run();
    slice.cpu = NULL;
    cpu->icount_budget = cpu->icount_extra = 0;
    cpu->neg.icount_decr.u16.low = 0;
    slice.core->instructions += instructions;
    slice.core->stalled += slice.stalled;
    return reason;
}

void slice_interrupt(void)
{
    if (slice.cpu) {
        cpu_exit(slice.cpu);
    }
}

int64_t slice_shared_ns(void)
{
    if (!in_slice()) {
        return clock_schedule.now / PS_PER_NS;
    }
    return rounds_shared_time(slice.cpu->cpu_index, running_core_time()) /
           PS_PER_NS;
}

uint64_t handset_clock_core_time(void)
{
    if (!handset_clock_enabled()) {
        return 0;
    }
    return slice.cpu ? running_core_time() : clock_schedule.now;
}

void handset_clock_stall(uint64_t picoseconds)
{
    CPUState *cpu = slice.cpu;
    int64_t excess, from_extra;

    if (!cpu) {
        return;
    }
    slice.stalled += picoseconds;
    excess = instructions_left() -
             instructions_until_end(running_core_time());
    if (excess > 0) {
        from_extra = MIN(excess, cpu->icount_extra);
        cpu->icount_budget -= excess;
        cpu->icount_extra -= from_extra;
        cpu->neg.icount_decr.u16.low -= excess - from_extra;
    }
}

void handset_clock_count_tlb_miss(CPUState *cpu)
{
    clock_schedule.cores[cpu->cpu_index].tlb_misses++;
}

Core slice_core_so_far(unsigned index)
{
    Core core = clock_schedule.cores[index];

    if (slice.cpu && slice.cpu->cpu_index == index) {
        core.instructions += instructions_run();
        core.stalled += slice.stalled;
        core.busy += running_core_time() - core.time;
    }
    return core;
}
