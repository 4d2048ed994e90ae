// SPDX-License-Identifier: GPL-2.0-only
#include <linux/container_of.h>

#include "tracker.h"

#define CREATE_TRACE_POINTS
#include <trace/events/hybrid_cache.h>

static struct hc_frame *frame_at(struct hc_tracker *tracker, unsigned long pfn)
{
	if (pfn < tracker->layout.first_pfn || pfn >= tracker->layout.end_pfn)
		return NULL;
	return &tracker->frames[pfn - tracker->layout.first_pfn];
}

static unsigned long pfn_of(struct hc_tracker *tracker, struct hc_frame *frame)
{
	return tracker->layout.first_pfn + (frame - tracker->frames);
}

static enum hc_tier tier_at(struct hc_tracker *tracker, unsigned long pfn)
{
	const struct hc_layout *layout = &tracker->layout;

	return pfn >= layout->first_pcm_pfn && pfn < layout->end_pcm_pfn ?
		HC_PCM : HC_DRAM;
}

static bool is_leaving(struct hc_frame *frame)
{
	return frame->page.tier == HC_ABSENT && !hlist_unhashed(&frame->chore);
}

static void update_chore(struct hc_tracker *tracker, struct hc_frame *frame)
{
	hlist_del_init(&frame->chore);
	frame->tries = 0;
	if (frame->page.tier != tier_at(tracker, pfn_of(tracker, frame)))
		hlist_add_head(&frame->chore, &tracker->due);
}

static void on_decision(struct hc_cache *cache, struct hc_page *page,
			enum hc_tier from)
{
	struct hc_tracker *tracker = container_of(cache, struct hc_tracker, cache);
	struct hc_frame *frame = container_of(page, struct hc_frame, page);

	trace_hybrid_cache_decision(pfn_of(tracker, frame), from, page->tier,
				    page->references);
	if (from == HC_ABSENT && page->tier == HC_DRAM)
		tracker->counters.dram_admissions++;
	else if (from == HC_ABSENT)
		tracker->counters.pcm_admissions++;
	update_chore(tracker, frame);
}

static void clear_frame(struct hc_tracker *tracker, struct hc_frame *frame)
{
	hc_forget(&tracker->cache, &frame->page);
	hlist_del_init(&frame->chore);
	frame->awaits_first_use = false;
}

void hc_tracker_start(struct hc_tracker *tracker, struct hc_frame *frames,
		      struct hc_layout layout, unsigned long dram_pages,
		      unsigned long pcm_pages)
{
	hc_init(&tracker->cache, dram_pages, pcm_pages, on_decision);
	tracker->layout = layout;
	tracker->frames = frames;
	INIT_HLIST_HEAD(&tracker->due);
	INIT_HLIST_HEAD(&tracker->tried);
	INIT_HLIST_HEAD(&tracker->overdue);
}

struct hc_frame *hc_tracker_stop(struct hc_tracker *tracker)
{
	struct hc_frame *frames = tracker->frames;

	hc_tracker_start(tracker, NULL, (struct hc_layout){}, 0, 0);
	return frames;
}

void hc_tracker_add(struct hc_tracker *tracker, unsigned long pfn,
		    bool foreground)
{
	struct hc_frame *frame = frame_at(tracker, pfn);

	if (!frame)
		return;
	/* An access that raced with the last page's removal may have left it in. */
	clear_frame(tracker, frame);
	hc_hybrid_access(&tracker->cache, &frame->page,
			 (struct hc_request){ .foreground = foreground });
	frame->awaits_first_use = true;
}

static void count_access(struct hc_tracker *tracker, unsigned long pfn,
			 bool hit, bool foreground)
{
	struct hc_counters *counters = &tracker->counters;

	if (!hit) {
		counters->misses++;
		counters->foreground_misses += foreground;
		return;
	}
	counters->foreground_hits += foreground;
	if (tier_at(tracker, pfn) == HC_DRAM)
		counters->dram_hits++;
	else
		counters->pcm_hits++;
}

/*
 * Linux adds a page, perhaps by read-ahead, before the request that it is for
 * reaches it. That request is the paper's miss, and so earns no reference.
 */
void hc_tracker_access(struct hc_tracker *tracker, unsigned long pfn,
		       struct hc_request request, bool dirty)
{
	struct hc_frame *frame = frame_at(tracker, pfn);

	if (!frame)
		return;
	trace_hybrid_cache_access(pfn, frame->page.tier, request.write,
				  request.foreground);
	count_access(tracker, pfn, !frame->awaits_first_use, request.foreground);
	tracker->counters.rescues += is_leaving(frame);
	frame->page.written |= request.write || dirty;
	if (!frame->awaits_first_use || frame->page.tier == HC_ABSENT)
		hc_hybrid_access(&tracker->cache, &frame->page, request);
	frame->awaits_first_use = false;
}

void hc_tracker_migrate(struct hc_tracker *tracker, unsigned long to_pfn,
			unsigned long from_pfn)
{
	struct hc_frame *from = frame_at(tracker, from_pfn);
	struct hc_frame *to = frame_at(tracker, to_pfn);
	enum hc_tier tier = tier_at(tracker, to_pfn);

	if (!from || !to || (from->page.tier == HC_ABSENT && !is_leaving(from)))
		return;
	trace_hybrid_cache_migration(from_pfn, to_pfn, tier);
	if (tier != tier_at(tracker, from_pfn)) {
		tracker->counters.promotions += tier == HC_DRAM;
		tracker->counters.demotions += tier == HC_PCM;
	}
	clear_frame(tracker, to);
	hc_rename(&from->page, &to->page);
	to->awaits_first_use = from->awaits_first_use;
	clear_frame(tracker, from);
	update_chore(tracker, to);
}

void hc_tracker_remove(struct hc_tracker *tracker, unsigned long pfn)
{
	struct hc_frame *frame = frame_at(tracker, pfn);

	if (!frame)
		return;
	tracker->counters.evictions += is_leaving(frame);
	clear_frame(tracker, frame);
}

void hc_tracker_rescue(struct hc_tracker *tracker, unsigned long pfn)
{
	struct hc_frame *frame = frame_at(tracker, pfn);

	if (!frame || !is_leaving(frame))
		return;
	tracker->counters.rescues++;
	/* Page tables do not say who used it. As background, it stays in PCM. */
	hc_hybrid_access(&tracker->cache, &frame->page, (struct hc_request){});
}

unsigned int hc_tracker_take_chores(struct hc_tracker *tracker,
				    struct hc_chore *chores, unsigned int room)
{
	unsigned int count = 0;

	while (count < room) {
		struct hlist_node *next = tracker->overdue.first ?: tracker->due.first;
		struct hc_frame *frame = hlist_entry_safe(next, struct hc_frame, chore);

		if (!frame)
			break;
		hlist_del_init(&frame->chore);
		if (frame->tries++ == HC_MAX_TRIES) {
			tracker->counters.abandoned++;
			continue;
		}
		hlist_add_head(&frame->chore, &tracker->tried);
		chores[count++] = (struct hc_chore){
			.pfn = pfn_of(tracker, frame),
			.destination = frame->page.tier,
		};
	}
	return count;
}

void hc_tracker_retry_chores(struct hc_tracker *tracker)
{
	if (hlist_empty(&tracker->overdue))
		hlist_move_list(&tracker->tried, &tracker->overdue);
}
