/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Physical addresses for plugins, straight from the running core's TLB.
 *
 * The plugin API takes four calls for each access to do the same, and has no
 * way to do it for instructions.
 */
#include "qemu/osdep.h"
#include "qemu/plugin.h"
#include "cpu.h"
#include "exec/cpu_ldst.h"
#include "exec/memopidx.h"
#include "exec/tlb-common.h"
#include "hw/handset/access-filter.h"

/* The page has just been used, so it is never in the victim TLB. */
static inline uint64_t physical_address(vaddr address, unsigned int mmu_idx,
                                        MMUAccessType type)
{
    const CPUTLB *tlb = &current_cpu->neg.tlb;
    const CPUTLBDescFast *fast = &tlb->f[mmu_idx];
    size_t slot = (address >> TARGET_PAGE_BITS) &
                  (fast->mask >> CPU_TLB_ENTRY_BITS);

    if (unlikely((fast->table[slot].addr_idx[type] ^ address) &
                 TARGET_PAGE_MASK)) {
        return HANDSET_NO_ADDRESS;
    }
    return tlb->d[mmu_idx].fulltlb[slot].phys_addr |
           (address & ~TARGET_PAGE_MASK);
}

static inline void filter_byte(const HandsetAccessFilter *filter,
                               qemu_plugin_meminfo_t meminfo, vaddr address)
{
    bool is_write = get_plugin_meminfo_rw(meminfo) & QEMU_PLUGIN_MEM_W;
    uint64_t physical = physical_address(address, get_mmuidx(meminfo),
                                         is_write ? MMU_DATA_STORE
                                                  : MMU_DATA_LOAD);

    if (likely(physical != HANDSET_NO_ADDRESS)) {
        handset_filter_apply(filter, physical, is_write);
    }
}

/* Kept apart so that the common case needs no stack frame. */
static void __attribute__((noinline))
filter_both_ends(const HandsetAccessFilter *filter,
                 qemu_plugin_meminfo_t meminfo, vaddr first, vaddr last)
{
    filter_byte(filter, meminfo, first);
    filter_byte(filter, meminfo, last);
}

/* When cores take turns, @vcpu_index is that of whichever translated first. */
void handset_filter_access(unsigned int vcpu_index, uint32_t meminfo,
                           uint64_t address, void *userdata)
{
    const HandsetAccessFilter *filter = userdata;
    vaddr last = address + memop_size(get_memop(meminfo)) - 1;

    if (unlikely((address ^ last) >> filter->shift)) {
        filter_both_ends(filter, meminfo, address, last);
    } else {
        filter_byte(filter, meminfo, address);
    }
}

uint64_t handset_code_address(uint64_t address)
{
    return physical_address(address, cpu_mmu_index(current_cpu, true),
                            MMU_INST_FETCH);
}
