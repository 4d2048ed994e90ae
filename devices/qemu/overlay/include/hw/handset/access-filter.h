/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A short way from a guest's access to a plugin that wants physical addresses.
 *
 * Most accesses repeat one that the plugin has just seen. The plugin keeps a
 * table of those, and QEMU calls it only for the others.
 */
#ifndef HW_HANDSET_ACCESS_FILTER_H
#define HW_HANDSET_ACCESS_FILTER_H

/* A plugin includes <stdbool.h> and <stdint.h> first. */

#ifdef __cplusplus
extern "C" {
#endif

#define HANDSET_NO_ADDRESS UINT64_MAX

typedef struct HandsetAccessFilter {
    /*
     * A unit is a physical address shifted right by @shift, which is at most
     * a page's. Entry (unit & @mask) is 2 * unit to skip its reads, and
     * 2 * unit + 1 to skip its writes too.
     */
    const uint32_t *skip;
    uint64_t mask;
    unsigned int shift;
    void (*report)(void *opaque, uint64_t address, bool is_write);
    void *opaque;
} HandsetAccessFilter;

static inline void handset_filter_apply(const HandsetAccessFilter *filter,
                                        uint64_t address, bool is_write)
{
    uint64_t unit = address >> filter->shift;

    if ((filter->skip[unit & filter->mask] | !is_write) != 2 * unit + 1) {
        filter->report(filter->opaque, address, is_write);
    }
}

/* A plugin's memory callback, whose @userdata is a HandsetAccessFilter. */
void handset_filter_access(unsigned int vcpu_index, uint32_t meminfo,
                           uint64_t address, void *userdata);

/*
 * The physical address of an instruction that is being translated, or
 * HANDSET_NO_ADDRESS.
 */
uint64_t handset_code_address(uint64_t address);

#ifdef __cplusplus
}
#endif

#endif
