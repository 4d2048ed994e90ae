/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Where TCG and the clock call the modelled TLB and the direct translator.
 * See docs/speed.md. Until handset_speed_start(), every hook declines.
 */
#ifndef HW_HANDSET_SPEED_H
#define HW_HANDSET_SPEED_H

#include "hw/core/cpu.h"

/* Properties of the accelerator. None of them changes a result. */
typedef struct SpeedSettings {
    /* Translate common instructions straight to the host's */
    bool direct;
    bool direct_vectors;
    /* Let the host's return stack predict the guest's returns */
    bool predict_returns;
    /* Keep a core's soft TLBs when it changes address space */
    bool keep_global_pages;
    /* Leave out of TCG's code what one thread does not need */
    bool lean_tcg;
    uint32_t soft_tlb_bits;
    uint32_t jump_cache_bits;
    uint32_t direct_cache_mib;
} SpeedSettings;

extern SpeedSettings speed_settings;

void handset_speed_add_properties(ObjectClass *accel);

/* Called on the cores' thread, before any of them runs. */
void handset_speed_start(void);

/* Empties the modelled TLBs, which a snapshot does not hold. */
void handset_tlb_flush_all(void);

/* If so, TCG must not resize its soft TLBs. */
bool handset_tlb_is_modelled(void);

static inline bool handset_tcg_is_lean(void)
{
    return speed_settings.lean_tcg && handset_tlb_is_modelled();
}

/* Does the work of tlb_reset_dirty() and returns true, if it has a short way */
bool handset_tlb_reset_dirty(CPUState *cpu, uintptr_t host, size_t length);

/*
 * A fetch can miss in the modelled TLB. So that it does not matter where blocks
 * end, none is made for an instruction that is not about to run.
 */
static inline bool handset_must_stop(CPUState *cpu)
{
    return (int32_t)qatomic_read(&cpu->neg.icount_decr.u32) <= 0;
}

/* A stand-in for the next block, which enters direct code, or NULL */
TranslationBlock *handset_direct_lookup(CPUState *cpu, uint32_t cflags);

/* Where to go after a block of TCG's, or NULL if TCG is to find out */
const void *handset_direct_next(CPUState *cpu);

/* These bytes of RAM have been translated, as far as the page's end. */
void handset_code_translated(uint64_t ram_address, size_t length);

/* Drops what a write makes stale and returns true, or leaves that to TCG. */
bool handset_code_written(uint64_t first, uint64_t last);

#endif
