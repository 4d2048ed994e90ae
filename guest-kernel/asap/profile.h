/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef _MM_ASAP_PROFILE_H
#define _MM_ASAP_PROFILE_H

#include <linux/xarray.h>

#include "file-table.h"

struct asap_profile;

/* The pages that any profiled switch touched, and those of them that were touched often. */
struct asap_footprint {
	unsigned long touched;
	unsigned long repeated;
};

void asap_tally_touch(struct xarray *tally, unsigned long page, unsigned int switch_number);
int asap_tally_summarize(struct xarray *tally, unsigned int threshold,
			 struct asap_footprint *footprint, struct asap_extents *repeated);

struct asap_profile *asap_profile_create(void);
unsigned int asap_profile_add_switch(struct asap_profile *profile, struct mm_struct *mm,
				     const struct asap_log *log);
void asap_profile_conclude(struct asap_profile *profile, unsigned int threshold,
			   struct asap_file_table *table, struct asap_footprint *file,
			   struct asap_footprint *anon);
void asap_profile_destroy(struct asap_profile *profile);

#endif /* _MM_ASAP_PROFILE_H */
