/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Puts the modelled TLB and the direct translator between the cores and TCG.
 */
#include "qemu/osdep.h"
#include "qemu/error-report.h"
#include "../direct/copies.h"
#include "mmu.h"
#include "cpu-features.h"
#include "internals.h"

/* These would change how addresses or ordinary instructions are translated. */
static bool is_like_cortex_a76(ARMCPU *cpu)
{
    return arm_feature(&cpu->env, ARM_FEATURE_AARCH64) &&
           !arm_feature(&cpu->env, ARM_FEATURE_EL2) &&
           !arm_feature(&cpu->env, ARM_FEATURE_EL3) &&
           cpu->dcz_blocksize == 4 && arm_pamax(cpu) <= 48 &&
           cpu_isar_feature(aa64_atomics, cpu) &&
           cpu_isar_feature(aa64_rcpc_8_3, cpu) &&
           !cpu_isar_feature(aa64_tlbios, cpu) &&
           !cpu_isar_feature(aa64_e0pd, cpu) &&
           !cpu_isar_feature(aa64_pan3, cpu) &&
           !cpu_isar_feature(aa64_lse2, cpu) &&
           !cpu_isar_feature(aa64_pauth, cpu) &&
           !cpu_isar_feature(aa64_bti, cpu) &&
           !cpu_isar_feature(aa64_mte_insn_reg, cpu) &&
           !cpu_isar_feature(aa64_sve, cpu);
}

void handset_speed_start(void)
{
    CPUState *cpu;

    if (!is_like_cortex_a76(ARM_CPU(first_cpu)) ||
        TARGET_PAGE_BITS != FRAME_BITS) {
        error_report("core-mips needs -cpu cortex-a76, without EL2 or EL3");
        exit(EXIT_FAILURE);
    }
    ram_init();
    model_init();
    tcg_copies_install();
    CPU_FOREACH(cpu) {
        maintenance_install(cpu);
    }
    direct_start();
}
