/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The system registers and TLBI instructions that act on the modelled TLB.
 *
 * QEMU's own would empty the whole soft TLB at each change of ASID and for any
 * page of a large mapping, and would queue work for the other cores.
 */
#include "qemu/osdep.h"
#include "exec/cputlb.h"
#include "mmu.h"
#include "cpregs.h"

#define TCR_ASID_IN_TTBR1 BIT_ULL(22)
#define TCR_WIDE_ASID BIT_ULL(36)

/* The CRm and op2 fields of TLBI */
enum { TLBI_ALL_CORES = 3, TLBI_THIS_CORE = 7 };
enum {
    TLBI_VMALL = 0, TLBI_VA = 1, TLBI_ASID = 2, TLBI_VAA = 3, TLBI_VAL = 5,
    TLBI_VAAL = 7
};

static CPWriteFn *qemu_write_sctlr;

static uint16_t asid_in(CPUARMState *env, uint64_t value)
{
    return extract64(value, 48, env->cp15.tcr_el[1] & TCR_WIDE_ASID ? 16 : 8);
}

static void follow_asid(CPUARMState *env)
{
    uint64_t base = env->cp15.tcr_el[1] & TCR_ASID_IN_TTBR1
                    ? env->cp15.ttbr1_el[1] : env->cp15.ttbr0_el[1];

    model_set_asid(env_cpu(env), asid_in(env, base));
}

static void flush_core(CPUState *cpu)
{
    model_flush(cpu);
    follow_asid(cpu_env(cpu));
}

void handset_tlb_flush_all(void)
{
    CPUState *cpu;

    CPU_FOREACH(cpu) {
        flush_core(cpu);
        tlb_flush(cpu);
    }
}

static void write_ttbr(CPUARMState *env, const ARMCPRegInfo *ri, uint64_t value)
{
    raw_write(env, ri, value);
    follow_asid(env);
}

static void write_tcr(CPUARMState *env, const ARMCPRegInfo *ri, uint64_t value)
{
    raw_write(env, ri, value);
    flush_core(env_cpu(env));
}

static void write_sctlr(CPUARMState *env, const ARMCPRegInfo *ri,
                        uint64_t value)
{
    uint64_t before = env->cp15.sctlr_el[1];

    qemu_write_sctlr(env, ri, value);
    if (env->cp15.sctlr_el[1] != before) {
        flush_core(env_cpu(env));
    }
}

static void invalidate(CPUState *cpu, int operation, vaddr address,
                       uint16_t asid)
{
    switch (operation) {
    case TLBI_VMALL:
        model_flush(cpu);
        break;
    case TLBI_ASID:
        model_flush_asid(cpu, asid);
        break;
    case TLBI_VA:
    case TLBI_VAL:
        model_flush_address(cpu, address, asid);
        break;
    default:
        model_flush_address(cpu, address, ANY_ASID);
    }
}

static void write_tlbi(CPUARMState *env, const ARMCPRegInfo *ri, uint64_t value)
{
    vaddr address = without_tag(value << FRAME_BITS);
    CPUState *cpu;

    CPU_FOREACH(cpu) {
        if (ri->crm == TLBI_ALL_CORES || cpu == env_cpu(env)) {
            invalidate(cpu, ri->opc2, address, asid_in(env, value));
        }
    }
}

/* Returns the function that it replaces. */
static CPWriteFn *take_over(CPUState *cpu, int op0, int crn, int crm, int op2,
                            CPWriteFn *write)
{
    uint32_t key = ENCODE_AA64_CP_REG(CP_REG_ARM64_SYSREG_CP, crn, crm, op0, 0,
                                      op2);
    ARMCPRegInfo *ri = g_hash_table_lookup(ARM_CPU(cpu)->cp_regs,
                                           GUINT_TO_POINTER(key));
    CPWriteFn *before = ri->writefn;

    ri->writefn = write;
    return before;
}

void maintenance_install(CPUState *cpu)
{
    static const int operations[] = {
        TLBI_VMALL, TLBI_VA, TLBI_ASID, TLBI_VAA, TLBI_VAL, TLBI_VAAL
    };

    qemu_write_sctlr = take_over(cpu, 3, 1, 0, 0, write_sctlr);
    take_over(cpu, 3, 2, 0, 0, write_ttbr);
    take_over(cpu, 3, 2, 0, 1, write_ttbr);
    take_over(cpu, 3, 2, 0, 2, write_tcr);
    for (size_t i = 0; i < ARRAY_SIZE(operations); i++) {
        take_over(cpu, 1, 8, TLBI_ALL_CORES, operations[i], write_tlbi);
        take_over(cpu, 1, 8, TLBI_THIS_CORE, operations[i], write_tlbi);
    }
}
