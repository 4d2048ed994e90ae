/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Looking up a block fills the TLB, which sets accessed bits that the guest
 * can see. So TCG's caches must be emptied at moments that the guest alone
 * decides, and not when a buffer of host code happens to fill.
 */
#include "qemu/osdep.h"
#include "exec/tb-flush.h"
#include "accel/tcg/internal-common.h"
#include "tcg/tcg.h"
#include "clock-internal.h"

/* About 250 MiB of host memory, a quarter of TCG's buffer */
#define MAX_BLOCKS 320000
#define CHECK_EVERY_INSTRUCTIONS (1 << 22)

void translations_limit(void)
{
    uint64_t *due = &clock_schedule.next_translation_check;

    if (clock_schedule.instructions >= *due) {
        *due = clock_schedule.instructions + CHECK_EVERY_INSTRUCTIONS;
        if (tcg_nb_tbs() > MAX_BLOCKS) {
            tb_flush(first_cpu);
        }
    }
}

void translations_forget(void)
{
    CPUState *cpu;

    tb_flush(first_cpu);
    CPU_FOREACH(cpu) {
        tlb_destroy(cpu);
        tlb_init(cpu);
        cpu->cflags_next_tb = -1;
    }
}
