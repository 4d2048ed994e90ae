// SPDX-License-Identifier: GPL-2.0-only
/*
 * Migrates and evicts pages in a worker, off the path of the request. It keeps
 * no results: the hooks strike off each chore that succeeds, and what is left is
 * tried again later.
 */
#include <linux/memory_hotplug.h>
#include <linux/migrate.h>
#include <linux/rmap.h>
#include <linux/swap.h>
#include <linux/workqueue.h>
#include <linux/writeback.h>

#include "../internal.h"
#include "hybrid-cache.h"

#define CHORES_PER_BATCH 32
/* Long enough for a page's I/O to end, and too short for a user to notice. */
#define RETRY_MS 20

struct batch {
	struct list_head bound_for[HC_TIERS];
	bool awaits_writeback;
};

static void do_due_chores(struct work_struct *work);
static void retry_chores(struct work_struct *work);

static DECLARE_WORK(chore_work, do_due_chores);
static DECLARE_DELAYED_WORK(retry_work, retry_chores);
/* Set by chore_work for retry_work. */
static bool wants_writeback;

/* The frame may have been freed or reused since it became a chore. */
static struct folio *get_cached_folio(unsigned long pfn)
{
	struct page *page = pfn_to_online_page(pfn);
	struct folio *folio = page ? page_folio(page) : NULL;

	if (!folio || !folio_test_lru(folio) || !folio_try_get(folio))
		return NULL;
	if (page_folio(page) == folio && folio_test_lru(folio) &&
	    !folio_test_large(folio) && hc_is_file_cache(folio))
		return folio;
	folio_put(folio);
	return NULL;
}

static void rescue(struct folio *folio)
{
	spin_lock_irq(&hybrid_cache.lock);
	hc_tracker_rescue(&hybrid_cache.tracker, folio_pfn(folio));
	spin_unlock_irq(&hybrid_cache.lock);
}

/*
 * Accesses through a mapping reach no hook until it is unmapped, so its access
 * bits are asked. The multi-generation LRU allows that only for an isolated folio.
 */
static void add_isolated_eviction(struct batch *batch, struct folio *folio)
{
	unsigned long vm_flags;

	if (folio_mapped(folio) && folio_referenced(folio, 0, NULL, &vm_flags)) {
		rescue(folio);
	} else if (folio_test_dirty(folio)) {
		batch->awaits_writeback = true;
	} else {
		list_add(&folio->lru, &batch->bound_for[HC_ABSENT]);
		return;
	}
	folio_putback_lru(folio);
}

static void add_eviction(struct batch *batch, struct folio *folio)
{
	if (folio_test_unevictable(folio))
		rescue(folio);
	else if (folio_test_dirty(folio) && !folio_mapped(folio))
		batch->awaits_writeback = true;
	else if (!folio_test_writeback(folio) && folio_isolate_lru(folio))
		add_isolated_eviction(batch, folio);
}

static void add_chore(struct batch *batch, struct hc_chore chore)
{
	struct folio *folio = get_cached_folio(chore.pfn);

	if (!folio)
		return;
	if (chore.destination == HC_ABSENT)
		add_eviction(batch, folio);
	else if (!folio_test_locked(folio) && !folio_test_writeback(folio))
		isolate_folio_to_list(folio, &batch->bound_for[chore.destination]);
	folio_put(folio);
}

static void migrate_to(struct batch *batch, enum hc_tier tier)
{
	/* MR_DEMOTION is reclaim's own: it leaves the pages counted as isolated. */
	const enum migrate_reason reason = MR_NUMA_MISPLACED;
	struct list_head *folios = &batch->bound_for[tier];
	struct migration_target_control target = {
		.nid = hybrid_cache.node[tier],
		.gfp_mask = (GFP_HIGHUSER_MOVABLE & ~__GFP_DIRECT_RECLAIM) |
			    __GFP_THISNODE | __GFP_NOMEMALLOC | __GFP_NOWARN,
		.reason = reason,
	};

	if (list_empty(folios))
		return;
	migrate_pages(folios, alloc_migration_target, NULL,
		      (unsigned long)&target, MIGRATE_ASYNC, reason, NULL);
	putback_movable_pages(folios);
}

static void do_batch(const struct hc_chore *chores, unsigned int count)
{
	struct batch batch = {};
	unsigned int i;

	for (i = 0; i < HC_TIERS; i++)
		INIT_LIST_HEAD(&batch.bound_for[i]);
	for (i = 0; i < count; i++)
		add_chore(&batch, chores[i]);

	/* Each step makes room for the next. */
	reclaim_pages(&batch.bound_for[HC_ABSENT]);
	migrate_to(&batch, HC_PCM);
	migrate_to(&batch, HC_DRAM);
	if (batch.awaits_writeback)
		WRITE_ONCE(wants_writeback, true);
}

static void do_due_chores(struct work_struct *work)
{
	struct hc_chore chores[CHORES_PER_BATCH];
	unsigned int count;

	do {
		spin_lock_irq(&hybrid_cache.lock);
		count = hc_tracker_take_chores(&hybrid_cache.tracker, chores,
					       ARRAY_SIZE(chores));
		spin_unlock_irq(&hybrid_cache.lock);
		do_batch(chores, count);
		if (!hlist_empty(&hybrid_cache.tracker.tried))
			queue_delayed_work(system_unbound_wq, &retry_work,
					   msecs_to_jiffies(RETRY_MS));
		cond_resched();
	} while (count);
}

static void retry_chores(struct work_struct *work)
{
	/* As in direct reclaim: the flusher writes far better than page by page. */
	if (xchg(&wants_writeback, false))
		wakeup_flusher_threads(WB_REASON_VMSCAN);
	/* A new page cannot be isolated while it waits in a core's LRU batch. */
	lru_add_drain_all();
	spin_lock_irq(&hybrid_cache.lock);
	hc_tracker_retry_chores(&hybrid_cache.tracker);
	spin_unlock_irq(&hybrid_cache.lock);
	hc_mover_wake();
}

void hc_mover_wake(void)
{
	if (!work_pending(&chore_work))
		queue_work(system_unbound_wq, &chore_work);
}

/* With no chores left, neither work queues the retry again. */
void hc_mover_stop(void)
{
	cancel_work_sync(&chore_work);
	cancel_delayed_work_sync(&retry_work);
	cancel_work_sync(&chore_work);
}
