/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The one host thread that runs every core and every virtual timer.
 */
#include "qemu/osdep.h"
#include "qemu/error-report.h"
#include "qemu/guest-random.h"
#include "qemu/main-loop.h"
#include "qemu/rcu.h"
#include "qemu/timer.h"
#include "hw/boards.h"
#include "hw/handset/halt.h"
#include "hw/handset/speed.h"
#include "system/accel-ops.h"
#include "system/cpu-timers.h"
#include "system/cpus.h"
#include "system/runstate.h"
#include "tcg/startup.h"
#include "accel/tcg/tcg-accel-ops.h"
#include "clock-internal.h"

#define LONGEST_PACED_WAIT_MS 1000

static struct {
    void (*action)(void *opaque);
    void *opaque;
} checkpoint;

void handset_clock_checkpoint(void (*action)(void *opaque), void *opaque)
{
    checkpoint.action = action;
    checkpoint.opaque = opaque;
    slice_interrupt();
}

static void take_checkpoint(void)
{
    void (*action)(void *opaque) = checkpoint.action;
    CPUState *cpu;

    checkpoint.action = NULL;
    action(checkpoint.opaque);
    handset_tlb_flush_all();
    CPU_FOREACH(cpu) {
        cpu->cflags_next_tb = -1;
    }
}

/*
 * Does the cores' queued work, such as TLB flushes, and waits while the machine
 * is paused. A debugger may resume one core only; the others keep their turns.
 */
static void serve_requests(void)
{
    for (;;) {
        bool paused = true, settled = true;
        CPUState *cpu;

        CPU_FOREACH(cpu) {
            if (cpu->stop || !cpu_work_list_empty(cpu)) {
                current_cpu = cpu;
                qemu_wait_io_event_common(cpu);
            }
        }
        /* Work may drop the BQL, and let in more. */
        CPU_FOREACH(cpu) {
            settled &= !cpu->stop && cpu_work_list_empty(cpu);
            paused &= cpu->stopped;
        }
        /* No time may pass until the main loop has seen a power-off. */
        if (settled && !paused && !qemu_shutdown_requested_get()) {
            return;
        }
        if (settled) {
            qemu_cond_wait_bql(first_cpu->halt_cond);
        }
    }
}

static void pass_idle_time(void)
{
    uint64_t wait = rounds_next_timer() - clock_schedule.now;

    if (clock_settings.paced) {
        int64_t began = get_clock();

        qemu_cond_timedwait_bql(first_cpu->halt_cond,
                                MIN(wait / PS_PER_NS / SCALE_MS + 1,
                                    LONGEST_PACED_WAIT_MS));
        clock_schedule.now += MIN(wait, (get_clock() - began) * PS_PER_NS);
    } else if (rounds_next_timer() == UINT64_MAX) {
        qemu_cond_wait_bql(first_cpu->halt_cond);
    } else {
        clock_schedule.now += wait;
        /* Timers that wake no core must not shut the main loop out. */
        bql_unlock();
        bql_lock();
    }
}

static void take_turn(CPUState *cpu)
{
    uint64_t time;
    int reason = slice_run(cpu, &time);

    if (reason == EXCP_DEBUG || time >= clock_settings.break_at) {
        CPUState *other;

        if (time >= clock_settings.break_at) {
            clock_settings.break_at = UINT64_MAX;
        }
        cpu_handle_guest_debug(cpu);
        CPU_FOREACH(other) {
            other->stopped = true;
        }
    }
    if (clock_settings.timeline) {
        counters_note_busy(cpu->cpu_index,
                           clock_schedule.cores[cpu->cpu_index].time, time);
    }
    handset_end_if_halted(time / PS_PER_NS);
    /* Timers are hidden while the machine is paused, so this comes first. */
    serve_requests();
    rounds_end_slice(cpu->cpu_index, time, reason == EXCP_YIELD);
}

static void *run_cores(void *first)
{
    CPUState *cpu = first;

    rcu_register_thread();
    tcg_register_thread();
    bql_lock();
    qemu_thread_get_self(cpu->thread);
    cpu->thread_id = qemu_get_thread_id();
    cpu_thread_signal_created(cpu);
    qemu_guest_random_seed_thread_part2(cpu->random_seed);
    current_cpu = cpu;

    serve_requests();
    handset_speed_start();
    for (;;) {
        int core;

        if (checkpoint.action) {
            take_checkpoint();
        }
        core = rounds_next_core();
        if (core >= 0) {
            take_turn(qemu_get_cpu(core));
        } else {
            pass_idle_time();
            serve_requests();
        }
    }
    g_assert_not_reached();
}

static void add_core(CPUState *cpu)
{
    if (current_machine->smp.cpus != clock_settings.core_count) {
        error_report("core-mips must list one speed for each core");
        exit(EXIT_FAILURE);
    }
    tcg_cpu_init_cflags(cpu, false);
    cpu->neg.can_do_io = true;
    if (cpu == first_cpu) {
        qemu_thread_create(cpu->thread, "handset cores", run_cores, cpu,
                           QEMU_THREAD_JOINABLE);
        return;
    }
    qemu_cond_destroy(cpu->halt_cond);
    g_free(cpu->halt_cond);
    g_free(cpu->thread);
    cpu->halt_cond = first_cpu->halt_cond;
    cpu->thread = first_cpu->thread;
    cpu->thread_id = first_cpu->thread_id;
    cpu->created = true;
}

static void kick_core(CPUState *cpu)
{
    slice_interrupt();
}

static void raise_interrupt(CPUState *cpu, int mask)
{
    cpu->interrupt_request |= mask;
    if (!qemu_cpu_is_self(cpu)) {
        qemu_cpu_kick(cpu);
    } else if (cpu->running) {
        qatomic_set(&cpu->neg.icount_decr.u16.high, -1);
    } else if (!clock_schedule.cores[cpu->cpu_index].awake) {
        /* It wakes at this instruction, and not at the end of this slice. */
        slice_interrupt();
    }
}

/* Keeps the main loop from skipping idle time, which is this thread's job. */
static bool core_is_idle(CPUState *cpu)
{
    return false;
}

void handset_clock_install(AccelOpsClass *ops)
{
    if (!handset_clock_enabled()) {
        return;
    }
    if (!icount_enabled()) {
        error_report("core-mips needs -icount shift=0,sleep=off");
        exit(EXIT_FAILURE);
    }
    ops->create_vcpu_thread = add_core;
    ops->kick_vcpu_thread = kick_core;
    ops->handle_interrupt = raise_interrupt;
    ops->cpu_thread_is_idle = core_is_idle;
    ops->get_virtual_clock = slice_shared_ns;
    ops->get_elapsed_ticks = slice_shared_ns;
    counters_observe();
}
