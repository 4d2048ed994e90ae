// SPDX-License-Identifier: GPL-2.0-only
/* An xarray of pages for each file and for each kind of metadata on a device. */

#include <linux/slab.h>

#include "pageset.h"

static unsigned long space_key(const struct pf_entry *entry)
{
	/* A block device's major number is below 512, which leaves room for the kind. */
	return ((unsigned long)entry->dev << 2 | entry->kind) << 32 | entry->ino;
}

void pf_pageset_init(struct pf_pageset *set)
{
	xa_init(&set->spaces);
}

void pf_pageset_free(struct pf_pageset *set)
{
	struct xarray *pages;
	unsigned long key;

	xa_for_each(&set->spaces, key, pages) {
		xa_destroy(pages);
		kfree(pages);
	}
	xa_destroy(&set->spaces);
}

/* @number must not be 0. */
int pf_pageset_add(struct pf_pageset *set, const struct pf_entry *range, unsigned long number)
{
	struct xarray *pages = xa_load(&set->spaces, space_key(range));
	int err = 0;

	if (!pages) {
		pages = kmalloc(sizeof(*pages), GFP_KERNEL);
		if (!pages)
			return -ENOMEM;
		xa_init(pages);
		err = xa_insert(&set->spaces, space_key(range), pages, GFP_KERNEL);
		if (err)
			kfree(pages);
	}
	for (u32 i = 0; !err && i < range->count; i++)
		err = xa_err(xa_store(pages, range->start + i, xa_mk_value(number), GFP_KERNEL));
	return err;
}

/* The number of a page of @space's file or metadata, or 0 if the set lacks it. */
unsigned long pf_pageset_find(struct pf_pageset *set, const struct pf_entry *space, u64 page)
{
	struct xarray *pages = xa_load(&set->spaces, space_key(space));

	return pages ? xa_to_value(xa_load(pages, page)) : 0;
}
