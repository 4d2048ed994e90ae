/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A core's modelled TLB: one level, for code and data, tagged by ASID.
 *
 * A hit changes nothing, so it does not matter how many hits the host's caches
 * take on its behalf.
 */
#include "qemu/osdep.h"
#include "qemu/bitmap.h"
#include "hw/handset/clock.h"
#include "../direct/copies.h"
#include "mmu.h"

/* As the second-level TLB of a Cortex-A76 */
#define SETS 256
#define WAYS 5
/* A larger block is held in parts of this size. */
#define LARGEST_SHIFT 21
#define PART_BITS 6

/* What has been seen of the user's addresses, or of the kernel's */
typedef struct Half {
    /* A bit for each size of entry */
    uint32_t shifts;
    /* The blocks that are held in parts lie between these. */
    vaddr first_split;
    vaddr last_split;
} Half;

typedef struct Tlb {
    TlbEntry sets[SETS][WAYS];
    uint8_t next_victim[SETS];
    Half halves[2];
    uint16_t asid;
    DECLARE_BITMAP(asids_held, 1 << 16);
} Tlb;

static Tlb *tlbs;

#define FOREACH_ENTRY(entry, tlb) \
    for (TlbEntry *entry = (tlb)->sets[0], *end = entry + SETS * WAYS; \
         entry < end; entry++)

void model_init(void)
{
    size_t count = 0;
    CPUState *cpu;

    CPU_FOREACH(cpu) {
        count++;
    }
    tlbs = g_new0(Tlb, count);
}

/* Libraries begin at multiples of 64 KiB, and would crowd into a few sets. */
static unsigned set_of(vaddr address, unsigned shift)
{
    vaddr number = address >> shift;

    return (number ^ number / SETS) % SETS;
}

static bool covers(const TlbEntry *entry, vaddr address)
{
    return entry->shift && (entry->address ^ address) >> entry->shift == 0;
}

static bool applies_to(const TlbEntry *entry, int asid)
{
    return entry->global || entry->asid == asid || asid == ANY_ASID;
}

static unsigned part_shift(const TlbEntry *entry)
{
    return MAX(entry->shift - PART_BITS, FRAME_BITS);
}

void model_note_copy(TlbEntry *entry, vaddr address, unsigned copy)
{
    vaddr offset = address & ((1ULL << entry->shift) - 1);

    entry->copies |= copy;
    entry->copied_parts |= 1ULL << (offset >> part_shift(entry));
}

static void drop_frame(CPUState *cpu, vaddr frame, unsigned copies)
{
    tcg_copies_drop(cpu, frame, copies);
    direct_copies_drop(cpu, frame, copies);
}

static void drop_copies(CPUState *cpu, TlbEntry *entry)
{
    vaddr part_size = 1ULL << part_shift(entry);

    for (uint64_t parts = entry->copied_parts; parts; parts &= parts - 1) {
        vaddr part = entry->address + ctz64(parts) * part_size;

        for (vaddr at = 0; at < part_size; at += FRAME_SIZE) {
            drop_frame(cpu, part + at, entry->copies);
        }
    }
    entry->copied_parts = entry->copies = 0;
}

static void evict(CPUState *cpu, TlbEntry *entry)
{
    drop_copies(cpu, entry);
    entry->shift = 0;
}

static TlbEntry *find(Tlb *tlb, vaddr address, int asid)
{
    for (uint32_t left = tlb->halves[address >> 63].shifts; left;
         left &= left - 1) {
        unsigned shift = ctz32(left);
        vaddr first = address >> shift << shift;
        TlbEntry *set = tlb->sets[set_of(address, shift)];

        for (TlbEntry *entry = set; entry < set + WAYS; entry++) {
            if (entry->address == first && entry->shift == shift &&
                applies_to(entry, asid)) {
                return entry;
            }
        }
    }
    return NULL;
}

/*
 * Ways take turns, but two entries are spared. One maps the running code:
 * whether a jump within a page looks it up depends on the host's caches. The
 * other may map the first half of the access.
 */
static TlbEntry *choose_victim(CPUState *cpu, Tlb *tlb, unsigned index,
                               vaddr address)
{
    CPUARMState *env = cpu_env(cpu);
    vaddr pc = is_a64(env) ? env->pc : env->regs[15];
    TlbEntry *set = tlb->sets[index];

    for (TlbEntry *entry = set; entry < set + WAYS; entry++) {
        if (!entry->shift) {
            return entry;
        }
    }
    for (unsigned tries = 1; ; tries++) {
        TlbEntry *entry = &set[tlb->next_victim[index]];

        tlb->next_victim[index] = (tlb->next_victim[index] + 1) % WAYS;
        if (tries == WAYS || !applies_to(entry, tlb->asid) ||
            !(covers(entry, pc) || covers(entry, address - FRAME_SIZE))) {
            return entry;
        }
    }
}

static void note_size(Half *half, const TlbEntry *entry)
{
    half->shifts |= 1 << entry->shift;
    if (entry->block_shift > entry->shift) {
        vaddr within = (1ULL << entry->block_shift) - 1;
        vaddr first = entry->address & ~within;

        half->first_split = half->last_split ? MIN(half->first_split, first)
                                             : first;
        half->last_split = MAX(half->last_split, first + within);
    }
}

/* Every walk that fills the TLB comes here: the place to charge for it. */
static TlbEntry *insert(CPUState *cpu, Tlb *tlb, TlbEntry *walked,
                        vaddr address)
{
    TlbEntry *entry;
    vaddr within;

    walked->shift = MIN(walked->block_shift, LARGEST_SHIFT);
    within = (1ULL << walked->shift) - 1;
    walked->address = address & ~within;
    walked->physical &= ~within;
    walked->asid = tlb->asid;
    entry = choose_victim(cpu, tlb, set_of(address, walked->shift), address);
    drop_copies(cpu, entry);
    *entry = *walked;
    note_size(&tlb->halves[address >> 63], entry);
    set_bit(tlb->asid, tlb->asids_held);
    return entry;
}

TlbEntry *model_translate(CPUState *cpu, vaddr tagged, int mode,
                          MMUAccessType access)
{
    Tlb *tlb = &tlbs[cpu->cpu_index];
    vaddr address = without_tag(tagged);
    TlbEntry walked = {};
    TlbEntry *entry;

    if (address != tagged && !tag_is_ignored(cpu, tagged, access)) {
        return NULL;
    }
    entry = find(tlb, address, tlb->asid);
    if (entry && entry_permissions(entry, mode) & (1 << access)) {
        return entry;
    }
    if (!walk_tables(cpu, address, mode, access, &walked)) {
        return NULL;
    }
    /* A walk can add a permission, as the first write to a clean page does. */
    if (entry) {
        evict(cpu, entry);
    } else {
        handset_clock_count_tlb_miss(cpu);
    }
    return insert(cpu, tlb, &walked, address);
}

void model_drop_copies_of(CPUState *cpu, hwaddr physical)
{
    FOREACH_ENTRY(entry, &tlbs[cpu->cpu_index]) {
        if (entry->copies &&
            (entry->physical ^ physical) >> entry->shift == 0) {
            drop_frame(cpu, entry->address + (physical - entry->physical),
                       entry->copies);
        }
    }
}

void model_set_asid(CPUState *cpu, uint16_t asid)
{
    Tlb *tlb = &tlbs[cpu->cpu_index];

    if (asid == tlb->asid) {
        return;
    }
    tlb->asid = asid;
    FOREACH_ENTRY(entry, tlb) {
        if (entry->copies &&
            !(entry->global && speed_settings.keep_global_pages)) {
            drop_copies(cpu, entry);
        }
    }
}

void model_flush(CPUState *cpu)
{
    Tlb *tlb = &tlbs[cpu->cpu_index];
    uint16_t asid = tlb->asid;

    FOREACH_ENTRY(entry, tlb) {
        drop_copies(cpu, entry);
    }
    memset(tlb, 0, sizeof(*tlb));
    tlb->asid = asid;
}

void model_flush_asid(CPUState *cpu, uint16_t asid)
{
    Tlb *tlb = &tlbs[cpu->cpu_index];

    if (!test_and_clear_bit(asid, tlb->asids_held)) {
        return;
    }
    FOREACH_ENTRY(entry, tlb) {
        if (entry->asid == asid && !entry->global) {
            evict(cpu, entry);
        }
    }
}

void model_flush_address(CPUState *cpu, vaddr address, int asid)
{
    Tlb *tlb = &tlbs[cpu->cpu_index];
    const Half *half = &tlb->halves[address >> 63];
    TlbEntry *found;

    while ((found = find(tlb, address, asid))) {
        evict(cpu, found);
    }
    if (address >= half->first_split && address < half->last_split) {
        FOREACH_ENTRY(entry, tlb) {
            if ((entry->address ^ address) >> entry->block_shift == 0 &&
                applies_to(entry, asid)) {
                evict(cpu, entry);
            }
        }
    }
}
