/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Fills TCG's soft TLB from the modelled one, and keeps it and TCG's jump cache
 * from holding anything that the model has lost.
 */
#include "qemu/osdep.h"
#include "accel/tcg/cpu-ops.h"
#include "accel/tcg/tb-hash.h"
#include "exec/cputlb.h"
#include "mmu.h"

/* Each core's tables are cleared at the start, so larger ones cost time. */
#define MOST_BITS 12

QEMU_BUILD_BUG_ON((ARMMMUIdx_E10_0 & ARM_MMU_IDX_COREIDX_MASK) !=
                  2 * MODE_USER);
QEMU_BUILD_BUG_ON((ARMMMUIdx_E10_1 & ARM_MMU_IDX_COREIDX_MASK) !=
                  2 * MODE_KERNEL);
QEMU_BUILD_BUG_ON((ARMMMUIdx_E10_1_PAN & ARM_MMU_IDX_COREIDX_MASK) !=
                  2 * MODE_KERNEL_PAN);

static const TCGCPUOps *qemu_ops;

bool handset_tlb_is_modelled(void)
{
    return qemu_ops;
}

static bool is_aligned(vaddr address, unsigned bits)
{
    return !(address & ((1 << bits) - 1));
}

static bool copy_entry(CPUState *cpu, CPUTLBEntryFull *out, vaddr address,
                       MMUAccessType access, int mode, MemOp memop)
{
    bool fetch = access == MMU_INST_FETCH;
    TlbEntry *entry;
    Frame frame;

    if (!is_aligned(address, fetch && !cpu_env(cpu)->thumb
                             ? 2 : memop_alignment_bits(memop))) {
        return false;
    }
    entry = model_translate(cpu, address, mode, access);
    if (!entry ||
        (entry->device && !is_aligned(address, memop_atomicity_bits(memop)))) {
        return false;
    }
    *out = (CPUTLBEntryFull) {
        .phys_addr = entry_physical(entry, address),
        .attrs.space = ARMSS_NonSecure,
        .attrs.user = mode == MODE_USER,
        .prot = entry_permissions(entry, mode),
        .lg_page_size = FRAME_BITS,
        .tlb_fill_flags = entry->device ? TLB_CHECK_ALIGNED : 0,
    };
    model_note_copy(entry, address,
                    COPY_TCG_DATA(mode) | (fetch ? COPY_TCG_CODE : 0));
    /* The first fetch must come here, to be noted. */
    if (!(entry->copies & COPY_TCG_CODE)) {
        out->prot &= ~PAGE_EXEC;
    }
    if ((out->prot & PAGE_WRITE) && ram_find(out->phys_addr, &frame)) {
        ram_note_writer(cpu, &frame);
    }
    return true;
}

static bool fill(CPUState *cpu, CPUTLBEntryFull *out, vaddr address,
                 MMUAccessType access, int mmu_idx, MemOp memop, int size,
                 bool probe, uintptr_t ra)
{
    bool modelled = mmu_idx <= 2 * MODE_KERNEL_PAN && mmu_is_on(cpu);

    if (modelled && copy_entry(cpu, out, address, access, mmu_idx / 2, memop)) {
        return true;
    }
    if (!qemu_ops->tlb_fill_align(cpu, out, address, access, mmu_idx, memop,
                                  size, probe, ra)) {
        return false;
    }
    /* As with page tables outside RAM. No TLBI would find it: use it once. */
    if (modelled) {
        out->lg_page_size = 0;
    }
    return true;
}

static void drop_if_for(CPUTLBEntry *copy, vaddr frame)
{
    if (same_frame(copy->addr_read, frame) ||
        same_frame(copy->addr_code, frame)) {
        memset(copy, -1, sizeof(*copy));
    }
}

static void drop_data(CPUState *cpu, int mmu_idx, vaddr frame)
{
    CPUTLBDescFast *fast = &cpu->neg.tlb.f[mmu_idx];

    drop_if_for(&fast->table[(frame >> FRAME_BITS) &
                             (fast->mask >> CPU_TLB_ENTRY_BITS)], frame);
    for (int i = 0; i < CPU_VTLB_SIZE; i++) {
        drop_if_for(&cpu->neg.tlb.d[mmu_idx].vtable[i], frame);
    }
}

void tcg_copies_drop(CPUState *cpu, vaddr frame, unsigned copies)
{
    for (int mode = 0; mode < MODE_COUNT; mode++) {
        if (copies & COPY_TCG_DATA(mode)) {
            drop_data(cpu, 2 * mode, frame);
        }
    }
    if (copies & COPY_TCG_CODE) {
        CPUJumpCache *jumps = cpu->tb_jmp_cache;

        memset(&jumps->array[tb_jmp_cache_hash_page(frame)], 0,
               TB_JMP_PAGE_SIZE * sizeof(jumps->array[0]));
        /* A block of Thumb code can run on into the next page. */
        if (frame <= UINT32_MAX) {
            memset(&jumps->array[tb_jmp_cache_hash_page(frame - FRAME_SIZE)], 0,
                   TB_JMP_PAGE_SIZE * sizeof(jumps->array[0]));
        }
    }
}

static void resize(CPUState *cpu, int mmu_idx)
{
    size_t count = 1 << MIN(speed_settings.soft_tlb_bits, MOST_BITS);
    CPUTLBDescFast *fast = &cpu->neg.tlb.f[mmu_idx];
    CPUTLBDesc *slow = &cpu->neg.tlb.d[mmu_idx];

    g_free(fast->table);
    g_free(slow->fulltlb);
    fast->mask = (count - 1) << CPU_TLB_ENTRY_BITS;
    fast->table = memset(g_new(CPUTLBEntry, count), -1,
                         count * sizeof(CPUTLBEntry));
    slow->fulltlb = g_new(CPUTLBEntryFull, count);
}

void tcg_copies_install(void)
{
    static TCGCPUOps ops;
    CPUState *cpu;

    qemu_ops = first_cpu->cc->tcg_ops;
    ops = *qemu_ops;
    ops.tlb_fill_align = fill;
    first_cpu->cc->tcg_ops = &ops;
    CPU_FOREACH(cpu) {
        for (int mode = 0; mode < MODE_COUNT; mode++) {
            resize(cpu, 2 * mode);
        }
    }
}
