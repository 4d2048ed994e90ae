// SPDX-License-Identifier: GPL-2.0-only
/*
 * Applies the hybrid DRAM/PCM policy to the page cache. The hooks here tell the
 * tracker what happens to folios; the mover carries out what the policy decides.
 */
#include <linux/hybrid_cache.h>
#include <linux/sched/signal.h>
#include <linux/sizes.h>
#include <linux/vmalloc.h>

#include "hybrid-cache.h"

/* Of the whole cache, as in the paper's section 4 */
#define DRAM_PERCENT 5
/* Room for the pages that arrive before the mover has evicted others */
#define MOVER_LAG_PAGES (SZ_1M / PAGE_SIZE)

DEFINE_STATIC_KEY_FALSE(hybrid_cache_placing);
DEFINE_STATIC_KEY_FALSE(hybrid_cache_watching);

struct hybrid_cache hybrid_cache = {
	.lock = __SPIN_LOCK_UNLOCKED(hybrid_cache.lock),
};

/* Android's activity manager raises this above 0 for all but the foreground. */
static bool current_is_foreground(void)
{
	return READ_ONCE(current->signal->oom_score_adj) <= 0;
}

/* The policy counts in pages of one size, so large folios are left to reclaim. */
static bool is_tracked_kind(struct folio *folio)
{
	return hc_is_file_cache(folio) && !folio_test_large(folio);
}

static struct hc_tracker *lock_tracker(unsigned long *flags)
	__acquires(&hybrid_cache.lock)
{
	spin_lock_irqsave(&hybrid_cache.lock, *flags);
	return &hybrid_cache.tracker;
}

static void unlock_tracker(unsigned long flags)
	__releases(&hybrid_cache.lock)
{
	bool has_chores = !hlist_empty(&hybrid_cache.tracker.due);

	spin_unlock_irqrestore(&hybrid_cache.lock, flags);
	if (has_chores)
		hc_mover_wake();
}

struct folio *hybrid_cache_alloc_folio(gfp_t gfp, unsigned int order)
{
	enum hc_tier tier = hc_hybrid_placement(&hybrid_cache.tracker.cache,
						current_is_foreground());

	/* Spreading dirty pages over the nodes would send these writes to PCM. */
	if (tier == HC_DRAM)
		gfp &= ~__GFP_WRITE;
	return __folio_alloc_node_noprof(gfp, order, hybrid_cache.node[tier]);
}

void __hybrid_cache_added(struct folio *folio)
{
	unsigned long flags;
	struct hc_tracker *tracker = lock_tracker(&flags);

	if (folio_test_large(folio))
		tracker->counters.large_folios++;
	else if (hc_is_file_cache(folio))
		hc_tracker_add(tracker, folio_pfn(folio), current_is_foreground());
	unlock_tracker(flags);
}

void __hybrid_cache_removed(struct folio *folio)
{
	unsigned long flags;

	if (!is_tracked_kind(folio))
		return;
	hc_tracker_remove(lock_tracker(&flags), folio_pfn(folio));
	unlock_tracker(flags);
}

void __hybrid_cache_migrated(struct folio *to, struct folio *from)
{
	unsigned long flags;

	if (!is_tracked_kind(from))
		return;
	hc_tracker_migrate(lock_tracker(&flags), folio_pfn(to), folio_pfn(from));
	unlock_tracker(flags);
}

void __hybrid_cache_accessed(struct folio *folio, bool write)
{
	struct hc_request request = { write, current_is_foreground() };
	unsigned long flags;

	if (!is_tracked_kind(folio))
		return;
	hc_record(folio, request);
	if (!hybrid_cache_enabled())
		return;
	hc_tracker_access(lock_tracker(&flags), folio_pfn(folio), request,
			  folio_test_dirty(folio));
	unlock_tracker(flags);
}

static int find_nodes(void)
{
	int node;

	hybrid_cache.node[HC_DRAM] = NUMA_NO_NODE;
	hybrid_cache.node[HC_PCM] = NUMA_NO_NODE;
	for_each_node_state(node, N_MEMORY)
		hybrid_cache.node[node_state(node, N_CPU) ? HC_DRAM : HC_PCM] = node;
	if (hybrid_cache.node[HC_DRAM] == NUMA_NO_NODE ||
	    hybrid_cache.node[HC_PCM] == NUMA_NO_NODE)
		return -ENODEV;
	return 0;
}

/* How much page cache fits in a node, with the policy evicting before kswapd. */
static unsigned long room_in_node(int node)
{
	pg_data_t *pgdat = NODE_DATA(node);
	long room = node_page_state(pgdat, NR_ACTIVE_FILE) +
		    node_page_state(pgdat, NR_INACTIVE_FILE) - MOVER_LAG_PAGES;
	int i;

	for (i = 0; i < MAX_NR_ZONES; i++) {
		struct zone *zone = &pgdat->node_zones[i];

		if (managed_zone(zone))
			room += zone_page_state(zone, NR_FREE_PAGES) -
				high_wmark_pages(zone);
	}
	return max(room, 1L);
}

int hc_enable(unsigned long dram_pages, unsigned long pcm_pages)
{
	struct hc_layout layout;
	struct hc_frame *frames;
	int dram, pcm;

	if (find_nodes())
		return -ENODEV;
	dram = hybrid_cache.node[HC_DRAM];
	pcm = hybrid_cache.node[HC_PCM];
	if (dram_pages > node_present_pages(dram) ||
	    pcm_pages > node_present_pages(pcm))
		return -ERANGE;

	layout = (struct hc_layout){
		.first_pfn = min(node_start_pfn(dram), node_start_pfn(pcm)),
		.end_pfn = max(node_end_pfn(dram), node_end_pfn(pcm)),
		.first_pcm_pfn = node_start_pfn(pcm),
		.end_pcm_pfn = node_end_pfn(pcm),
	};
	frames = vzalloc_node(array_size(layout.end_pfn - layout.first_pfn,
					 sizeof(*frames)), dram);
	if (!frames)
		return -ENOMEM;

	if (!pcm_pages)
		pcm_pages = room_in_node(pcm);
	/* Programs that find DRAM full of page cache would get PCM. */
	if (!dram_pages)
		dram_pages = min(DIV_ROUND_UP(pcm_pages * DRAM_PERCENT,
					      100 - DRAM_PERCENT),
				 DIV_ROUND_UP(room_in_node(dram), 2));
	spin_lock_irq(&hybrid_cache.lock);
	hc_tracker_start(&hybrid_cache.tracker, frames, layout, dram_pages,
			 pcm_pages);
	spin_unlock_irq(&hybrid_cache.lock);
	static_branch_enable(&hybrid_cache_placing);
	static_branch_inc(&hybrid_cache_watching);
	return 0;
}

void hc_disable(void)
{
	struct hc_frame *frames;

	static_branch_dec(&hybrid_cache_watching);
	static_branch_disable(&hybrid_cache_placing);
	spin_lock_irq(&hybrid_cache.lock);
	frames = hc_tracker_stop(&hybrid_cache.tracker);
	spin_unlock_irq(&hybrid_cache.lock);
	hc_mover_stop();
	vfree(frames);
}
