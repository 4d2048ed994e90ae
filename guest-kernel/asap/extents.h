/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef _MM_ASAP_EXTENTS_H
#define _MM_ASAP_EXTENTS_H

#include <linux/types.h>

/* Pages from here on (8 TiB into a file) are not tracked, so sums of indices fit in a u32. */
#define ASAP_PAGE_LIMIT (1U << 31)

/* The pages [start, end) of a file. */
struct asap_extent {
	u32 start;
	u32 end;
};

/* Ascending extents that neither overlap nor touch. All zeroes is the empty set. */
struct asap_extents {
	struct asap_extent *at;
	unsigned int count;
	unsigned int capacity;
};

#define asap_for_each_extent(extent, set) \
	for ((extent) = (set)->at; (extent) < (set)->at + (set)->count; (extent)++)

unsigned int asap_extents_search(const struct asap_extents *set, u32 page);
int asap_extents_add(struct asap_extents *set, u32 start, u32 end, u32 merge_gap);
bool asap_extents_cover(const struct asap_extents *set, u32 start, u32 end);
unsigned long asap_extents_pages(const struct asap_extents *set);
void asap_extents_clear(struct asap_extents *set);

#endif /* _MM_ASAP_EXTENTS_H */
