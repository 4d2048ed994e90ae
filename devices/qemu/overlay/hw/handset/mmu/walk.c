/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Walks the page tables of the one regime that a phone uses: AArch64, EL1 and
 * EL0, one stage. See "The AArch64 Virtual Memory System Architecture" in the
 * Arm Architecture Reference Manual.
 *
 * It only tells that there is a fault. QEMU's own walk then says which.
 */
#include "qemu/osdep.h"
#include "mmu.h"
#include "internals.h"

#define VALID BIT_ULL(0)
#define TABLE_OR_PAGE BIT_ULL(1)
#define USER BIT_ULL(6)
#define READ_ONLY BIT_ULL(7)
#define ACCESSED BIT_ULL(10)
#define NOT_GLOBAL BIT_ULL(11)
#define DIRTY_BIT_MANAGED BIT_ULL(51)
#define KERNEL_NO_EXECUTE BIT_ULL(53)
#define USER_NO_EXECUTE BIT_ULL(54)
#define TABLE_KERNEL_NO_EXECUTE BIT_ULL(59)
#define TABLE_USER_NO_EXECUTE BIT_ULL(60)
#define TABLE_NO_USER BIT_ULL(61)
#define TABLE_READ_ONLY BIT_ULL(62)
#define ADDRESS_BITS 48

static ARMVAParameters parameters(CPUState *cpu, vaddr address,
                                  MMUAccessType access)
{
    return aa64_va_parameters(cpu_env(cpu), address, ARMMMUIdx_Stage1_E1,
                              access != MMU_INST_FETCH, false);
}

bool tag_is_ignored(CPUState *cpu, vaddr address, MMUAccessType access)
{
    return parameters(cpu, address, access).tbi;
}

static int with_execute(CPUState *cpu, int data, bool forbidden)
{
    bool writable_is_data = cpu_env(cpu)->cp15.sctlr_el[1] & SCTLR_WXN;

    if (forbidden || (writable_is_data && (data & PAGE_WRITE))) {
        return data;
    }
    return data | PAGE_EXEC;
}

/* @tables is the union of the descriptors above @leaf. */
static unsigned permissions(CPUState *cpu, uint64_t leaf, uint64_t tables)
{
    bool read_only = (leaf & READ_ONLY) || (tables & TABLE_READ_ONLY);
    int kernel = read_only ? PAGE_READ : PAGE_READ | PAGE_WRITE;
    int user = (leaf & USER) && !(tables & TABLE_NO_USER) ? kernel : 0;
    bool not_user_code = (leaf & USER_NO_EXECUTE) ||
                         (tables & TABLE_USER_NO_EXECUTE);
    bool not_kernel_code = (leaf & KERNEL_NO_EXECUTE) ||
                           (tables & TABLE_KERNEL_NO_EXECUTE) ||
                           (user & PAGE_WRITE);

    return with_execute(cpu, user, not_user_code) << (3 * MODE_USER) |
           with_execute(cpu, kernel, not_kernel_code) << (3 * MODE_KERNEL) |
           with_execute(cpu, user ? 0 : kernel, not_kernel_code)
           << (3 * MODE_KERNEL_PAN);
}

static bool is_device(CPUState *cpu, uint64_t leaf)
{
    uint64_t attributes = cpu_env(cpu)->cp15.mair_el[1];

    return extract64(attributes, 8 * extract64(leaf, 2, 3) + 4, 4) == 0;
}

static uint64_t output_address(uint64_t descriptor, unsigned shift)
{
    return descriptor & MAKE_64BIT_MASK(shift, ADDRESS_BITS - shift);
}

bool walk_tables(CPUState *cpu, vaddr address, int mode, MMUAccessType access,
                 TlbEntry *entry)
{
    static const uint8_t physical_bits[] = { 32, 36, 40, 42, 44, 48, 48, 48 };
    const CPUARMState *env = cpu_env(cpu);
    ARMVAParameters regime = parameters(cpu, address, access);
    unsigned granule = arm_granule_bits(regime.gran), stride = granule - 3;
    unsigned width = 64 - regime.tsz;
    unsigned shift = granule + (width - granule - 1) / stride * stride;
    unsigned largest_block = regime.gran == Gran4K ? 30 : granule + stride;
    uint64_t table = regime.select ? env->cp15.ttbr1_el[1]
                                   : env->cp15.ttbr0_el[1];
    uint64_t tables = 0, leaf;
    Frame place;

    if (regime.tsz_oob || regime.epd ||
        sextract64(address, width, regime.tsz) != -(int64_t)regime.select) {
        return false;
    }
    table = output_address(table, width - shift + 3);
    for (;; width = shift, shift -= stride) {
        if (!ram_find(table + 8 * extract64(address, shift, width - shift),
                      &place)) {
            return false;
        }
        leaf = ldq_le_p(place.host);
        if (!(leaf & VALID) || !(leaf & TABLE_OR_PAGE) || shift == granule) {
            break;
        }
        tables |= regime.hpd ? 0 : leaf;
        table = output_address(leaf, granule);
    }
    if (!(leaf & VALID) || shift > largest_block ||
        (shift == granule && !(leaf & TABLE_OR_PAGE)) ||
        !(regime.ha || (leaf & ACCESSED))) {
        return false;
    }

    leaf |= ACCESSED;
    if (regime.hd && (leaf & DIRTY_BIT_MANAGED) && access == MMU_DATA_STORE) {
        leaf &= ~READ_ONLY;
    }
    entry->physical = output_address(leaf, shift) |
                      extract64(address, 0, shift);
    entry->permissions = permissions(cpu, leaf, tables);
    entry->global = !(leaf & NOT_GLOBAL);
    entry->device = is_device(cpu, leaf);
    entry->block_shift = shift;
    if (!(entry_permissions(entry, mode) & (1 << access)) ||
        entry->physical >> MIN(physical_bits[regime.ps],
                               arm_pamax(env_archcpu(cpu_env(cpu))))) {
        return false;
    }
    /* A needless write would make the host copy a page of a snapshot. */
    if (leaf != ldq_le_p(place.host)) {
        stq_le_p(place.host, leaf);
    }
    return true;
}
