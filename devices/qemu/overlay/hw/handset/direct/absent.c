/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * On a host that is not x86-64, TCG translates everything.
 */
#include "qemu/osdep.h"
#include "hw/core/cpu.h"
#include "hw/handset/speed.h"
#include "copies.h"

void direct_start(void)
{
}

void direct_copies_drop(CPUState *cpu, vaddr frame, unsigned copies)
{
}

TranslationBlock *handset_direct_lookup(CPUState *cpu, uint32_t cflags)
{
    return NULL;
}

const void *handset_direct_next(CPUState *cpu)
{
    return NULL;
}

void handset_code_translated(uint64_t ram_address, size_t length)
{
}

bool handset_code_written(uint64_t first, uint64_t last)
{
    return false;
}
