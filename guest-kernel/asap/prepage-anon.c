// SPDX-License-Identifier: GPL-2.0-only
/*
 * Prepaging anonymous pages (section 5.1). A page is brought in and mapped by the ordinary swap
 * fault, raised on the app's behalf, so races with the app's own faults, fork, munmap and swapoff
 * are settled where they always are.
 */
#include <linux/asap.h>
#include <linux/blkdev.h>
#include <linux/mm.h>
#include <linux/sched/mm.h>
#include <linux/swap.h>
#include <linux/swapops.h>
#include <linux/userfaultfd_k.h>
#include <trace/events/asap.h>

#include "../swap.h"
#include "access.h"
#include "audit.h"
#include "core.h"
#include "state.h"
#include "workers.h"

/*
 * Returns the VMA, locked, if the page at @address is in swap. The mmap lock is never taken: a
 * thread of idle priority would hold up all the app's mmap calls. A VMA that is being changed is
 * passed over.
 */
static struct vm_area_struct *lock_if_swapped(struct mm_struct *mm, unsigned long address,
					      swp_entry_t *entry)
{
	struct vm_area_struct *vma = lock_vma_under_rcu(mm, address);
	spinlock_t *lock;
	pte_t *pte, value;

	if (!vma)
		return NULL;
	/* Should the page be dropped under us, a userfaultfd would see a fault that never was. */
	if (!(vma->vm_flags & VM_READ) || userfaultfd_armed(vma) || is_vm_hugetlb_page(vma))
		goto unlock;
	pte = asap_lock_pte(mm, address, &lock);
	if (!pte)
		goto unlock;
	value = ptep_get(pte);
	pte_unmap_unlock(pte, lock);

	*entry = pte_to_swp_entry(value);
	if (is_swap_pte(value) && !non_swap_entry(*entry))
		return vma;
unlock:
	vma_end_read(vma);
	return NULL;
}

static bool is_on_flash(swp_entry_t entry)
{
	struct swap_info_struct *device = get_swap_device(entry);
	bool on_flash;

	if (!device)
		return false;
	/* This flag is fixed at swapon; only its neighbours change. */
	on_flash = !data_race(device->flags & SWP_SYNCHRONOUS_IO);
	put_swap_device(device);
	return on_flash;
}

/* Keeps the addresses of the pages that are in swap, and returns how many. */
static unsigned int keep_swapped(struct mm_struct *mm, unsigned long *addresses, unsigned int count,
				 bool *any_on_flash)
{
	unsigned int kept = 0, i;

	for (i = 0; i < count; i++) {
		swp_entry_t entry;
		struct vm_area_struct *vma = lock_if_swapped(mm, addresses[i], &entry);

		if (!vma)
			continue;
		vma_end_read(vma);
		*any_on_flash |= is_on_flash(entry);
		addresses[kept++] = addresses[i];
	}
	return kept;
}

/*
 * Queues the whole batch's reads from flash before any is waited for. They go to the swap cache,
 * so a page that the app or another mechanism has asked for is not read again.
 */
static void start_flash_reads(struct mm_struct *mm, const unsigned long *addresses,
			      unsigned int count)
{
	struct swap_iocb *swap_plug = NULL;
	struct blk_plug plug;
	unsigned int i;

	blk_start_plug(&plug);
	for (i = 0; i < count; i++) {
		struct vm_area_struct *vma;
		struct folio *folio = NULL;
		swp_entry_t entry;

		vma = lock_if_swapped(mm, addresses[i], &entry);
		if (!vma)
			continue;
		if (is_on_flash(entry))
			folio = read_swap_cache_async(entry, GFP_HIGHUSER_MOVABLE, vma,
						      addresses[i], &swap_plug);
		vma_end_read(vma);
		if (folio)
			folio_put(folio);
	}
	swap_read_unplug(swap_plug);
	blk_finish_plug(&plug);
}

/*
 * Only the app may make a page look used. Clearing the bit after the page is mapped would lose an
 * access that the app made in between, for good: its TLB would not set the bit again.
 */
pte_t __asap_swapped_in(pte_t pte)
{
	return asap_current_is_worker() ? pte_mkold(pte) : pte;
}

static bool finish_page(struct vm_area_struct *vma, unsigned long address)
{
	spinlock_t *lock;
	pte_t *pte = asap_lock_pte(vma->vm_mm, address, &lock);
	bool mapped;

	if (!pte)
		return false;
	mapped = asap_mark_idle(vma, address, ptep_get(pte));
	if (mapped)
		asap_audit_anon_prepaged(pte_pfn(ptep_get(pte)));
	pte_unmap_unlock(pte, lock);
	return mapped;
}

/* The first attempt gives up the VMA's lock if it has to wait for flash. */
static bool map_page(struct mm_struct *mm, unsigned long address)
{
	unsigned int flags = FAULT_FLAG_REMOTE | FAULT_FLAG_VMA_LOCK | FAULT_FLAG_ALLOW_RETRY;
	unsigned int attempt;

	for (attempt = 0; attempt < 2; attempt++, flags |= FAULT_FLAG_TRIED) {
		struct vm_area_struct *vma;
		swp_entry_t entry;
		vm_fault_t result;
		bool mapped;

		vma = lock_if_swapped(mm, address, &entry);
		if (!vma)
			break;
		result = handle_mm_fault(vma, address, flags, NULL);
		if (result & (VM_FAULT_RETRY | VM_FAULT_COMPLETED))
			continue;
		mapped = !(result & VM_FAULT_ERROR) && finish_page(vma, address);
		vma_end_read(vma);
		return mapped;
	}
	return false;
}

static void prepage_batch(struct asap_worker *worker, struct asap_job *job,
			  unsigned long *addresses, unsigned int count)
{
	struct mm_struct *mm = job->app->mm;
	unsigned int mapped = 0, i;
	bool any_on_flash = false;

	count = keep_swapped(mm, addresses, count, &any_on_flash);
	asap_make_headroom(job, count);
	if (any_on_flash)
		start_flash_reads(mm, addresses, count);
	for (i = 0; i < count && !READ_ONCE(job->cancelled); i++) {
		WRITE_ONCE(worker->vpn, addresses[i] >> PAGE_SHIFT);
		mapped += map_page(mm, addresses[i]);
		WRITE_ONCE(worker->vpn, 0);
		if (!READ_ONCE(job->cancelled))
			asap_worker_unhurry(worker);
	}
	trace_asap_prepage_anon(job->app->pid, addresses[0], count, mapped);
	asap_count(ASAP_ANON_PREPAGED, mapped);
	WRITE_ONCE(job->finish_ns, ktime_get_ns());
}

static unsigned int take_batch(struct asap_job *job, unsigned long *addresses)
{
	unsigned int count = 0;

	spin_lock(&job->lock);
	if (!job->cancelled)
		count = asap_anon_take_batch(&job->app->anon, &job->anon_cursor, addresses,
					     asap_settings.batch_pages);
	spin_unlock(&job->lock);
	return count;
}

void asap_prepage_anon(struct asap_worker *worker, struct asap_job *job)
{
	unsigned long addresses[ASAP_MAX_BATCH];
	struct mm_struct *mm = job->app->mm;
	unsigned int count;

	while ((count = take_batch(job, addresses)) && mmget_not_zero(mm)) {
		prepage_batch(worker, job, addresses, count);
		/* If the app has exited, its memory must not be freed at idle priority. */
		mmput_async(mm);
		cond_resched();
	}
}
