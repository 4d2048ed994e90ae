/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Each core's modelled TLB. The guest can tell what is in it, because a miss
 * sets an accessed bit. The host's caches (soft TLBs and jump caches) hold only
 * copies of what is in it, and so the guest cannot tell what is in those.
 */
#ifndef HW_HANDSET_MMU_H
#define HW_HANDSET_MMU_H

#include "cpu.h"
#include "exec/page-protection.h"
#include "hw/handset/speed.h"

/* TARGET_PAGE_BITS, which for Arm is not known until QEMU runs */
#define FRAME_BITS 12
#define FRAME_SIZE (1 << FRAME_BITS)

/* Whose permissions apply. A mode is half of TCG's MMU index. */
enum { MODE_USER, MODE_KERNEL, MODE_KERNEL_PAN, MODE_COUNT };

/* The host's caches that can hold a copy: a bit for each mode */
#define COPY_TCG_DATA(mode) (1 << (mode))
#define COPY_DIRECT_DATA(mode) (1 << (MODE_COUNT + (mode)))
#define COPY_DIRECT_CODE(mode) (1 << (2 * MODE_COUNT + (mode)))
#define COPY_TCG_CODE (1 << (3 * MODE_COUNT))

typedef struct TlbEntry {
    /* Of its first byte, without a tag */
    uint64_t address;
    uint64_t physical;
    /* A bit for each 64th of the entry of which there may be copies */
    uint64_t copied_parts;
    uint16_t asid;
    uint16_t copies;
    /* Three PAGE_ bits for each mode */
    uint16_t permissions:9;
    uint16_t global:1;
    uint16_t device:1;
    /* The size of the entry, or 0 if it is free */
    uint8_t shift;
    /* The size of the page or block that it is the whole or a part of */
    uint8_t block_shift;
} TlbEntry;

static inline int entry_permissions(const TlbEntry *entry, int mode)
{
    return (entry->permissions >> (3 * mode)) & PAGE_RWX;
}

static inline hwaddr entry_physical(const TlbEntry *entry, vaddr address)
{
    return entry->physical | (address & ((1ULL << entry->shift) - 1));
}

static inline vaddr without_tag(vaddr address)
{
    return sextract64(address, 0, 56);
}

static inline bool same_frame(vaddr one, vaddr other)
{
    return extract64(one ^ other, FRAME_BITS, 56 - FRAME_BITS) == 0;
}

static inline bool mmu_is_on(CPUState *cpu)
{
    return cpu_env(cpu)->cp15.sctlr_el[1] & SCTLR_M;
}

/* tlb.c: the model */

#define ANY_ASID (-1)

void model_init(void);
/* The entry that allows the access, after a walk if need be, or NULL */
TlbEntry *model_translate(CPUState *cpu, vaddr address, int mode,
                          MMUAccessType access);
/* Whoever copies a translation says so, and is told when to drop it. */
void model_note_copy(TlbEntry *entry, vaddr address, unsigned copy);
/* Drops the copies of every mapping of a frame. */
void model_drop_copies_of(CPUState *cpu, hwaddr physical);
void model_set_asid(CPUState *cpu, uint16_t asid);
void model_flush(CPUState *cpu);
void model_flush_asid(CPUState *cpu, uint16_t asid);
void model_flush_address(CPUState *cpu, vaddr address, int asid);

/* walk.c */

/* Fills in all but the ASID and the copies. False means a fault. */
bool walk_tables(CPUState *cpu, vaddr address, int mode, MMUAccessType access,
                 TlbEntry *entry);
bool tag_is_ignored(CPUState *cpu, vaddr address, MMUAccessType access);

/* maintenance.c: the system registers that act on the model */

void maintenance_install(CPUState *cpu);

/* tcg-copies.c: TCG's soft TLB and jump cache */

void tcg_copies_install(void);
void tcg_copies_drop(CPUState *cpu, vaddr frame, unsigned copies);

/* ram.c: the guest's RAM, whose layout never changes */

typedef struct Frame {
    uint8_t *host;
    ram_addr_t ram_address;
} Frame;

void ram_init(void);
/* False if there is no RAM there. */
bool ram_find(hwaddr physical, Frame *frame);
/* How many frames ram_addr_t can name */
size_t ram_frame_count(void);
/* The core has a copy through which it can write to the frame. */
void ram_note_writer(CPUState *cpu, const Frame *frame);

#endif
