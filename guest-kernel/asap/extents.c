// SPDX-License-Identifier: GPL-2.0-only
/* Sets of page ranges within one file. */
#include <linux/minmax.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "extents.h"

/* Returns the position of the first extent that holds @page or lies after it. */
unsigned int asap_extents_search(const struct asap_extents *set, u32 page)
{
	unsigned int low = 0, high = set->count;

	while (low < high) {
		unsigned int middle = low + (high - low) / 2;

		if (set->at[middle].end > page)
			high = middle;
		else
			low = middle + 1;
	}
	return low;
}

static int make_room_for_one(struct asap_extents *set)
{
	unsigned int capacity = max(4U, 2 * set->capacity);
	struct asap_extent *grown;

	if (set->count < set->capacity)
		return 0;
	grown = krealloc_array(set->at, capacity, sizeof(*grown), GFP_KERNEL | __GFP_NOWARN);
	if (!grown)
		return -ENOMEM;
	set->at = grown;
	set->capacity = capacity;
	return 0;
}

/* Adds [@start, @end), joined with each extent that it touches or is under @merge_gap from. */
int asap_extents_add(struct asap_extents *set, u32 start, u32 end, u32 merge_gap)
{
	u32 apart = max(merge_gap, 1U);
	unsigned int first = asap_extents_search(set, start > apart ? start - apart : 0);
	unsigned int after = first;

	while (after < set->count && set->at[after].start < end + apart)
		after++;

	if (after > first) {
		start = min(start, set->at[first].start);
		end = max(end, set->at[after - 1].end);
	} else if (make_room_for_one(set)) {
		return -ENOMEM;
	}
	memmove(set->at + first + 1, set->at + after, (set->count - after) * sizeof(*set->at));
	set->at[first] = (struct asap_extent){ start, end };
	set->count = set->count + 1 - (after - first);
	return 0;
}

bool asap_extents_cover(const struct asap_extents *set, u32 start, u32 end)
{
	unsigned int i = asap_extents_search(set, start);

	return i < set->count && set->at[i].start <= start && set->at[i].end >= end;
}

unsigned long asap_extents_pages(const struct asap_extents *set)
{
	const struct asap_extent *extent;
	unsigned long pages = 0;

	asap_for_each_extent(extent, set)
		pages += extent->end - extent->start;
	return pages;
}

void asap_extents_clear(struct asap_extents *set)
{
	kfree(set->at);
	*set = (struct asap_extents){};
}
