/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Ends a machine that has halted. Linux on arm64 does not tell the firmware of
 * a halt: it masks interrupts, and leaves each core in an empty loop.
 */
#include "qemu/osdep.h"
#include "qemu/timer.h"
#include "cpu.h"
#include "hw/handset/halt.h"
#include "system/runstate.h"

#define HALT_CHECK_PERIOD_NS SCALE_MS
/* Twice round the longest such loop, which is WFE, WFI and a branch */
#define HALT_LOOP_STEPS 6

#define A64_WFE 0xd503205f
#define A64_WFI 0xd503207f
#define A64_BRANCH_MASK 0xfc000000
#define A64_BRANCH 0x14000000

static bool in_empty_loop(CPUState *cpu)
{
    uint64_t pc = cpu_env(cpu)->pc, seen[HALT_LOOP_STEPS];

    for (int step = 0; step < HALT_LOOP_STEPS; step++) {
        uint32_t insn;

        for (int earlier = 0; earlier < step; earlier++) {
            if (seen[earlier] == pc) {
                return true;
            }
        }
        seen[step] = pc;
        if (cpu_memory_rw_debug(cpu, pc, &insn, sizeof(insn), false)) {
            return false;
        }
        insn = le32_to_cpu(insn);
        if ((insn & A64_BRANCH_MASK) == A64_BRANCH) {
            pc += sextract64(insn, 0, 26) * sizeof(insn);
        } else if (insn == A64_WFE || insn == A64_WFI) {
            pc += sizeof(insn);
        } else {
            return false;
        }
    }
    return false;
}

static bool core_is_parked(CPUState *cpu)
{
    return ARM_CPU(cpu)->power_state == PSCI_OFF ||
           ((cpu_env(cpu)->daif & PSTATE_I) && in_empty_loop(cpu));
}

void handset_end_if_halted(uint64_t now_ns)
{
    static uint64_t next_check_ns;
    CPUState *cpu;

    if (now_ns < next_check_ns) {
        return;
    }
    next_check_ns = QEMU_ALIGN_UP(now_ns + 1, HALT_CHECK_PERIOD_NS);
    CPU_FOREACH(cpu) {
        if (!core_is_parked(cpu)) {
            return;
        }
    }
    qemu_system_shutdown_request(SHUTDOWN_CAUSE_GUEST_SHUTDOWN);
}
