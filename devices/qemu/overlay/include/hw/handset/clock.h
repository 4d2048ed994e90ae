/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Virtual time in which cores run side by side. See docs/time.md.
 */
#ifndef HW_HANDSET_CLOCK_H
#define HW_HANDSET_CLOCK_H

#include "system/accel-ops.h"

/* Gives the TCG accelerator its properties: see ClockSettings. */
void handset_clock_add_properties(ObjectClass *accel);

/* Takes over the running of cores, if core-mips was given. */
void handset_clock_install(AccelOpsClass *ops);

bool handset_clock_enabled(void);

/* Tells the guest's scheduler the clusters and the capacity of each core. */
void handset_clock_describe_cores(void *fdt);

void handset_clock_count_tlb_miss(CPUState *cpu);

/*
 * Calls @action as soon as the running instruction is done, with no core
 * running and nothing cached that a snapshot would lack.
 */
void handset_clock_checkpoint(void (*action)(void *opaque), void *opaque);

#endif
