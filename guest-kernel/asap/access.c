// SPDX-License-Identifier: GPL-2.0-only
/*
 * Access logging (sections 4.1 and 4.3): clears access bits before a switch and reads them after.
 *
 * Reclaim uses the same bits. As in idle page tracking, the folio's young flag keeps for reclaim
 * an access that is cleared here, and its idle flag keeps for us one that reclaim clears.
 * Huge pages that are mapped whole are left out. Callers hold a user reference to the mm.
 */
#include <linux/mm.h>
#include <linux/page_idle.h>
#include <linux/pagewalk.h>
#include <asm/tlbflush.h>

#include "access.h"

#define WALK_BATCH 16

static struct folio *mapped_folio(struct vm_area_struct *vma, unsigned long address, pte_t pte)
{
	return pte_present(pte) ? vm_normal_folio(vma, address, pte) : NULL;
}

/* Returns whether a page is mapped there. */
bool asap_mark_idle(struct vm_area_struct *vma, unsigned long address, pte_t pte)
{
	struct folio *folio = mapped_folio(vma, address, pte);

	if (!folio)
		return false;
	folio_set_idle(folio);
	return true;
}

static void reset_access(struct vm_area_struct *vma, unsigned long address, pte_t *pte)
{
	struct folio *folio = mapped_folio(vma, address, ptep_get(pte));

	if (!folio)
		return;
	if (ptep_test_and_clear_young(vma, address, pte))
		folio_set_young(folio);
	folio_set_idle(folio);
}

static bool was_accessed(struct vm_area_struct *vma, unsigned long address, pte_t pte)
{
	struct folio *folio = mapped_folio(vma, address, pte);

	return folio && (pte_young(pte) || !folio_test_idle(folio));
}

/* Handles the pages from @page on that share its VMA and page table. Returns the one after. */
static struct asap_anon_page *scan_run(struct mm_struct *mm, struct asap_anon_page *page,
				       const struct asap_anon_page *end, bool reset)
{
	unsigned long start = asap_anon_address(page), limit;
	struct vm_area_struct *vma = vma_lookup(mm, start);
	spinlock_t *lock;
	pte_t *first;

	if (!vma || is_vm_hugetlb_page(vma))
		return page + 1;
	first = asap_lock_pte(mm, start, &lock);
	if (!first)
		return page + 1;

	limit = pmd_addr_end(start, vma->vm_end);
	for (; page < end && asap_anon_address(page) < limit; page++) {
		unsigned long address = asap_anon_address(page);
		pte_t *pte = first + ((address - start) >> PAGE_SHIFT);

		if (reset)
			reset_access(vma, address, pte);
		else
			page->accessed = was_accessed(vma, address, ptep_get(pte));
	}
	pte_unmap_unlock(first, lock);
	return page;
}

static void scan_table(struct mm_struct *mm, struct asap_anon_table *table, bool reset)
{
	struct asap_anon_page *page = table->pages, *end = page + table->count;

	mmap_read_lock(mm);
	while (page < end)
		page = scan_run(mm, page, end, reset);
	mmap_read_unlock(mm);
}

void asap_access_reset_table(struct mm_struct *mm, struct asap_anon_table *table)
{
	scan_table(mm, table, true);
	/* A core sets the bit only when it loads the entry into its TLB. */
	flush_tlb_mm(mm);
}

void asap_access_read_table(struct mm_struct *mm, struct asap_anon_table *table)
{
	scan_table(mm, table, false);
}

static int reset_page_table(pmd_t *pmd, unsigned long address, unsigned long end,
			    struct mm_walk *walk)
{
	pte_t *first, *pte;
	spinlock_t *lock;

	first = asap_lock_pte_in(walk->mm, pmd, address, &lock);
	if (!first)
		return 0;
	for (pte = first; address < end; pte++, address += PAGE_SIZE) {
		if (pte_young(ptep_get(pte)))
			reset_access(walk->vma, address, pte);
	}
	pte_unmap_unlock(first, lock);
	return 0;
}

struct touch_walk {
	asap_touch_visitor *visit;
	void *context;
};

/* Visits in batches, so that the visitor runs without the page table's lock. */
static int read_page_table(pmd_t *pmd, unsigned long address, unsigned long end,
			   struct mm_walk *walk)
{
	const struct touch_walk *reader = walk->private;
	struct asap_touch touches[WALK_BATCH];

	while (address < end) {
		unsigned int found = 0, i;
		pte_t *first, *pte;
		spinlock_t *lock;

		first = asap_lock_pte_in(walk->mm, pmd, address, &lock);
		if (!first)
			break;
		for (pte = first; address < end && found < WALK_BATCH; address += PAGE_SIZE) {
			pte_t entry = ptep_get(pte++);
			struct folio *folio;

			folio = pte_young(entry) ? mapped_folio(walk->vma, address, entry) : NULL;
			if (folio)
				touches[found++] = (struct asap_touch){
					walk->vma, address, pte_pfn(entry), folio_test_anon(folio)
				};
		}
		pte_unmap_unlock(first, lock);
		for (i = 0; i < found; i++)
			reader->visit(&touches[i], reader->context);
	}
	return 0;
}

static void walk_all(struct mm_struct *mm, const struct mm_walk_ops *ops, void *private)
{
	mmap_read_lock(mm);
	walk_page_range(mm, 0, mm->task_size, ops, private);
	mmap_read_unlock(mm);
}

void asap_access_reset_all(struct mm_struct *mm)
{
	static const struct mm_walk_ops ops = {
		.pmd_entry = reset_page_table,
		.walk_lock = PGWALK_RDLOCK,
	};

	walk_all(mm, &ops, NULL);
	flush_tlb_mm(mm);
}

void asap_access_read_all(struct mm_struct *mm, asap_touch_visitor *visit, void *context)
{
	static const struct mm_walk_ops ops = {
		.pmd_entry = read_page_table,
		.walk_lock = PGWALK_RDLOCK,
	};
	struct touch_walk reader = { visit, context };

	walk_all(mm, &ops, &reader);
}
