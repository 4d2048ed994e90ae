// SPDX-License-Identifier: GPL-2.0-only
/*
 * Scheduling for the device, which §6 leaves to future work. Algorithm 2 joins ranges of one file
 * that touch. This also brings together ranges of different files, and ranges with a small gap
 * between them, so that the block layer can make one request of them.
 */

#include <linux/mm.h>
#include <linux/sizes.h>
#include <linux/slab.h>
#include <linux/sort.h>

#include "plan.h"

/* Two ranges that are both this long gain too little for the delay to what lies between them. */
#define LONG_RANGE	(SZ_256K >> PAGE_SHIFT)

struct slot {
	struct pf_entry entry;
	u32 place;
	u32 prerequisites;	/* how many come before @place */
};

/* Slots that are neighbours on the device. All of them move to the place of the earliest. */
struct cluster {
	u32 first_place, last_place;
	u32 prerequisites;	/* before @first_place */
	u32 needs;
	u64 pages;
};

static int compare_blocks(const void *left, const void *right)
{
	const struct slot *a = left, *b = right;

	if (a->entry.kind != b->entry.kind)
		return a->entry.kind < b->entry.kind ? -1 : 1;
	if (a->entry.dev != b->entry.dev)
		return a->entry.dev < b->entry.dev ? -1 : 1;
	return (a->entry.block > b->entry.block) - (a->entry.block < b->entry.block);
}

static int compare_places(const void *left, const void *right)
{
	const struct slot *a = left, *b = right;

	if (a->place != b->place)
		return a->place < b->place ? -1 : 1;
	return compare_blocks(a, b);
}

static bool is_near(const struct pf_entry *first, const struct pf_entry *second, u32 bridge_kb)
{
	return first->kind == second->kind && first->dev == second->dev && first->block &&
	       pf_gap(first, second) <= bridge_kb >> (PAGE_SHIFT - 10);
}

static struct cluster cluster_of(const struct slot *slot)
{
	return (struct cluster){ slot->place, slot->place, slot->prerequisites, slot->entry.needs,
				 slot->entry.count };
}

static bool admit(struct cluster *cluster, const struct slot *slot, u32 distance)
{
	struct cluster grown = {
		.first_place = min(cluster->first_place, slot->place),
		.last_place = max(cluster->last_place, slot->place),
		.prerequisites = min(cluster->prerequisites, slot->prerequisites),
		.needs = max(cluster->needs, slot->entry.needs),
		.pages = cluster->pages + slot->entry.count,
	};

	if (grown.last_place - grown.first_place > distance || grown.needs > grown.prerequisites ||
	    (cluster->pages >= LONG_RANGE && slot->entry.count >= LONG_RANGE))
		return false;
	*cluster = grown;
	return true;
}

/* Marks each entry of a cluster but the first with PF_JOINS. */
int pf_gather_neighbours(struct pf_list *list, u32 distance, u32 bridge_kb)
{
	struct slot *slots = kvmalloc_array(list->count, sizeof(*slots), GFP_KERNEL);
	u32 prerequisites = 0;

	if (!slots)
		return -ENOMEM;
	for (u32 i = 0; i < list->count; i++) {
		slots[i] = (struct slot){ list->entries[i], i, prerequisites };
		prerequisites += pf_is_prerequisite(&list->entries[i]);
	}
	sort(slots, list->count, sizeof(*slots), compare_blocks, NULL);

	for (u32 first = 0; first < list->count;) {
		struct cluster cluster = cluster_of(&slots[first]);
		u32 end = first + 1;

		while (end < list->count &&
		       is_near(&slots[end - 1].entry, &slots[end].entry, bridge_kb) &&
		       admit(&cluster, &slots[end], distance))
			slots[end++].entry.flags |= PF_JOINS;
		while (first < end)
			slots[first++].place = cluster.first_place;
	}

	sort(slots, list->count, sizeof(*slots), compare_places, NULL);
	for (u32 i = 0; i < list->count; i++)
		list->entries[i] = slots[i].entry;
	kvfree(slots);
	return 0;
}
