/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * What the modelled TLB needs of the direct translator.
 */
#ifndef HW_HANDSET_DIRECT_COPIES_H
#define HW_HANDSET_DIRECT_COPIES_H

#include "exec/vaddr.h"

/* Does nothing where the host, a plugin or a setting rules direct code out. */
void direct_start(void);

/* Drops a frame from those of the core's tables that @copies names. */
void direct_copies_drop(CPUState *cpu, vaddr frame, unsigned copies);

#endif
