/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef _MM_PARALFETCH_PAGESET_H
#define _MM_PARALFETCH_PAGESET_H

#include <linux/xarray.h>

#include "plan.h"

/* A set of pages, of any files and metadata, with a number for each. */
struct pf_pageset {
	struct xarray spaces;
};

void pf_pageset_init(struct pf_pageset *set);
void pf_pageset_free(struct pf_pageset *set);
int pf_pageset_add(struct pf_pageset *set, const struct pf_entry *range, unsigned long number);
unsigned long pf_pageset_find(struct pf_pageset *set, const struct pf_entry *space, u64 page);

#endif
