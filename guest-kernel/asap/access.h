/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef _MM_ASAP_ACCESS_H
#define _MM_ASAP_ACCESS_H

#include <linux/mm.h>

#include "../internal.h"
#include "anon-table.h"

/* A mapped page whose access bit is set. */
struct asap_touch {
	struct vm_area_struct *vma;
	unsigned long address;
	unsigned long pfn;
	bool is_anon;
};

/* Called under the mmap lock; it may sleep. */
typedef void asap_touch_visitor(const struct asap_touch *touch, void *context);

/* pte_unmap_unlock() also leaves an RCU section, which sparse does not see being entered. */
static inline pte_t *asap_lock_pte_in(struct mm_struct *mm, pmd_t *pmd, unsigned long address,
				      spinlock_t **lock)
{
	pte_t *pte = pte_offset_map_lock(mm, pmd, address, lock);

	if (pte)
		__acquire(RCU);
	return pte;
}

/* The caller holds the mmap lock, or the lock of the VMA at @address. */
static inline pte_t *asap_lock_pte(struct mm_struct *mm, unsigned long address, spinlock_t **lock)
{
	pmd_t *pmd = mm_find_pmd(mm, address);

	if (!pmd)
		return NULL;
	return asap_lock_pte_in(mm, pmd, address, lock);
}

bool asap_mark_idle(struct vm_area_struct *vma, unsigned long address, pte_t pte);

void asap_access_reset_table(struct mm_struct *mm, struct asap_anon_table *table);
void asap_access_read_table(struct mm_struct *mm, struct asap_anon_table *table);
void asap_access_reset_all(struct mm_struct *mm);
void asap_access_read_all(struct mm_struct *mm, asap_touch_visitor *visit, void *context);

#endif /* _MM_ASAP_ACCESS_H */
