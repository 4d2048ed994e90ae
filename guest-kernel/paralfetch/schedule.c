// SPDX-License-Identifier: GPL-2.0-only
/* Pre-scheduling (§3.2, §4.2): turns a trace into the order in which it is prefetched. */

#include <linux/mm.h>
#include <linux/slab.h>
#include <linux/sort.h>

#include "plan.h"

static u64 size_kb(const struct pf_entry *entry)
{
	return (u64)entry->count << (PAGE_SHIFT - 10);
}

static void replace_entries(struct pf_list *list, struct pf_entry *entries)
{
	kvfree(list->entries);
	list->entries = entries;
}

/*
 * Algorithm 1: each data entry is held back until @shift_kb of later metadata has passed it.
 *
 * The wait queue is the data entries from @held up to the present one. @held_kb is how much
 * metadata lay before @held, so that entry expires when @shift_kb more has gone out.
 */
int pf_shift_metadata(struct pf_list *list, u32 shift_kb)
{
	const struct pf_entry *in = list->entries;
	u64 out_kb = 0, held_kb = 0;
	u32 held = 0, done = 0;
	struct pf_entry *out;

	if (!shift_kb)
		return 0;
	out = kvmalloc_array(list->count, sizeof(*out), GFP_KERNEL);
	if (!out)
		return -ENOMEM;

	for (u32 i = 0; i < list->count; i++) {
		if (in[i].kind == PF_DATA)
			continue;
		out[done++] = in[i];
		out_kb += size_kb(&in[i]);
		for (; held <= i; held++) {
			if (in[held].kind != PF_DATA)
				held_kb += size_kb(&in[held]);
			else if (held_kb + shift_kb <= out_kb)
				out[done++] = in[held];
			else
				break;
		}
	}
	for (; held < list->count; held++)
		if (in[held].kind == PF_DATA)
			out[done++] = in[held];

	replace_entries(list, out);
	return 0;
}

static int compare_addresses(const void *left, const void *right)
{
	const struct pf_entry *a = left, *b = right;

	if (a->kind != b->kind)
		return a->kind < b->kind ? -1 : 1;
	if (a->dev != b->dev)
		return a->dev < b->dev ? -1 : 1;
	if (a->ino != b->ino)
		return a->ino < b->ino ? -1 : 1;
	return (a->start > b->start) - (a->start < b->start);
}

/* An entry, or a group of merged ones, which stands where its earliest member stood. */
struct group {
	struct pf_entry *entry;
	struct pf_entry *latest;	/* where its latest member stood */
	u32 prerequisites;		/* how many come before @entry */
};

static int compare_groups(const void *left, const void *right)
{
	const struct group *a = left, *b = right;

	return compare_addresses(a->entry, b->entry);
}

/* As far as is known: pages that were found in the cache have no address. */
static bool is_contiguous(const struct pf_entry *first, const struct pf_entry *second)
{
	return !first->block || !second->block || pf_gap(first, second) == pf_hole(first, second);
}

/* Takes @next into @group if it may. The entry that is given up gets a count of 0. */
static bool absorb(struct group *group, const struct group *next, u32 distance, u32 hole_kb)
{
	u32 hole_pages = next->entry->kind == PF_DATA ? hole_kb >> (PAGE_SHIFT - 10) : 0;
	u64 hole = pf_hole(group->entry, next->entry);
	const struct group *earlier = next->entry < group->entry ? next : group;
	struct pf_entry *latest = max(group->latest, next->latest);
	struct pf_entry merged = *group->entry;

	merged.needs = max(merged.needs, next->entry->needs);
	merged.due_us = min(merged.due_us, next->entry->due_us);
	if (hole > hole_pages || !is_contiguous(group->entry, next->entry) ||
	    latest - earlier->entry > distance || merged.needs > earlier->prerequisites ||
	    check_add_overflow(group->entry->count, hole + next->entry->count, &merged.count))
		return false;

	group->entry->count = 0;
	next->entry->count = 0;
	*earlier->entry = merged;
	*group = (struct group){ earlier->entry, latest, earlier->prerequisites };
	return true;
}

/*
 * Algorithm 2: adjoining ranges that stand at most @distance entries apart become one, in the
 * earlier one's place. Unlike the paper's, it never lifts data over metadata that the data needs.
 * Ranges of a file with a hole of up to @hole_kb between them count as adjoining.
 */
int pf_merge_ranges(struct pf_list *list, u32 distance, u32 hole_kb)
{
	struct group *groups, *group;
	u32 prerequisites = 0, kept = 0;

	groups = kvmalloc_array(list->count, sizeof(*groups), GFP_KERNEL);
	if (!groups)
		return -ENOMEM;
	for (u32 i = 0; i < list->count; i++) {
		groups[i] = (struct group){ &list->entries[i], &list->entries[i], prerequisites };
		prerequisites += pf_is_prerequisite(&list->entries[i]);
	}
	sort(groups, list->count, sizeof(*groups), compare_groups, NULL);

	group = groups;
	for (u32 i = 1; i < list->count; i++)
		if (!absorb(group, &groups[i], distance, hole_kb))
			group = &groups[i];
	kvfree(groups);

	for (u32 i = 0; i < list->count; i++)
		if (list->entries[i].count)
			list->entries[kept++] = list->entries[i];
	list->count = kept;
	return 0;
}

/* Copies the trace, less the entries with a flag of @left_out, with each request put together. */
static void select_entries(const struct pf_list *trace, u32 left_out, bool tables_first,
			   struct pf_list *out)
{
	for (u32 i = 0; tables_first && i < trace->count; i++)
		if (trace->entries[i].kind == PF_TABLE)
			out->entries[out->count++] = trace->entries[i];

	for (u32 i = 0; i < trace->count; i++) {
		struct pf_entry *last = out->count ? &out->entries[out->count - 1] : NULL;
		const struct pf_entry *entry = &trace->entries[i];

		if ((tables_first && entry->kind == PF_TABLE) || entry->flags & left_out)
			continue;
		if (entry->flags & PF_CONTINUES && last && pf_adjoins(last, entry) &&
		    is_contiguous(last, entry)) {
			last->count += entry->count;
			last->needs = max(last->needs, entry->needs);
			last->due_us = min(last->due_us, entry->due_us);
			continue;
		}
		out->entries[out->count] = *entry;
		out->entries[out->count++].flags = 0;
	}
}

/* Replaces what @out holds. */
int pf_schedule(const struct pf_list *trace, const struct pf_order *order, struct pf_list *out)
{
	struct pf_entry *entries = kvmalloc_array(trace->count, sizeof(*entries), GFP_KERNEL);
	u32 left_out = order->hole_kb ? PF_UNUSED | PF_NEARBY : PF_UNUSED;
	int err;

	if (!entries)
		return -ENOMEM;
	replace_entries(out, entries);
	out->count = 0;
	/* F2FS cannot even ask for a node before it has read that node's part of the table. */
	select_entries(trace, order->trim ? left_out : 0, order->shift_kb, out);

	switch (order->policy) {
	case PF_SORTED:
		sort(out->entries, out->count, sizeof(*entries), compare_addresses, NULL);
		return pf_merge_ranges(out, U32_MAX, 0);
	case PF_INORDER:
		return 0;
	default:
		err = pf_shift_metadata(out, order->shift_kb) ?:
		      pf_merge_ranges(out, order->merge_distance, order->hole_kb);
		if (err || !order->gather)
			return err;
		return pf_gather_neighbours(out, order->merge_distance, order->bridge_kb);
	}
}

u32 pf_count_requests(const struct pf_list *trace)
{
	u32 requests = 0;

	for (u32 i = 0; i < trace->count; i++)
		requests += !(trace->entries[i].flags & PF_CONTINUES);
	return requests;
}
