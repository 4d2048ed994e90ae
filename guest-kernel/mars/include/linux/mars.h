/* SPDX-License-Identifier: GPL-2.0-only */
/* The hooks of flash-aware swap (mm/mars/). */
#ifndef _LINUX_MARS_H
#define _LINUX_MARS_H

#include <linux/jump_label.h>
#include <linux/mm_types.h>

struct bdi_writeback;
struct mem_cgroup;
struct swap_info_struct;

/* These two are in mm/swapfile.c. A claim needs si->lock, and leaves the slot SWAP_HAS_CACHE. */
bool swap_claim_slot(struct swap_info_struct *si, unsigned long offset);
void swap_discard_slots(struct swap_info_struct *si, unsigned long offset, unsigned long count);

DECLARE_STATIC_KEY_FALSE(mars_key);

void __mars_swapon(struct swap_info_struct *si);
void __mars_swapoff(struct swap_info_struct *si);
void __mars_slots_taken(struct swap_info_struct *si, unsigned long offset, unsigned int count);
void __mars_slots_freed(struct swap_info_struct *si, unsigned long offset, unsigned int count);
bool __mars_alloc_swap(struct folio *folio, swp_entry_t *entry);
bool __mars_read_around(swp_entry_t entry);
bool __mars_spares(struct mem_cgroup *memcg);
void __mars_pause_writeback(struct bdi_writeback *wb);

static __always_inline bool mars_enabled(void)
{
	return IS_ENABLED(CONFIG_MARS) && static_branch_unlikely(&mars_key);
}

static inline void mars_swapon(struct swap_info_struct *si)
{
	if (mars_enabled())
		__mars_swapon(si);
}

static inline void mars_swapoff(struct swap_info_struct *si)
{
	if (mars_enabled())
		__mars_swapoff(si);
}

static inline void mars_slots_taken(struct swap_info_struct *si, unsigned long offset,
				    unsigned int count)
{
	if (mars_enabled())
		__mars_slots_taken(si, offset, count);
}

static inline void mars_slots_freed(struct swap_info_struct *si, unsigned long offset,
				    unsigned int count)
{
	if (mars_enabled())
		__mars_slots_freed(si, offset, count);
}

/* False leaves the choice to the stock allocator. A large folio gets no entry, so it is split. */
static inline bool mars_alloc_swap(struct folio *folio, swp_entry_t *entry)
{
	return mars_enabled() && __mars_alloc_swap(folio, entry);
}

/* If the entry is of the app being relaunched, starts to read its extent and returns true. */
static inline bool mars_read_around(swp_entry_t entry)
{
	return mars_enabled() && __mars_read_around(entry);
}

/* At priority 0 the next resort is the OOM killer, so nobody is spared. */
static inline bool mars_spares(struct mem_cgroup *memcg, int priority)
{
	return mars_enabled() && priority && __mars_spares(memcg);
}

static inline void mars_pause_writeback(struct bdi_writeback *wb)
{
	if (mars_enabled())
		__mars_pause_writeback(wb);
}

#endif /* _LINUX_MARS_H */
