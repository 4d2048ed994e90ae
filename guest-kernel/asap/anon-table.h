/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef _MM_ASAP_ANON_TABLE_H
#define _MM_ASAP_ANON_TABLE_H

#include <asm/page.h>

#include "log.h"

struct asap_anon_page {
	unsigned long vpn : 54;
	unsigned long timeout : 8;	/* switches left before an unused page is dropped */
	unsigned long is_target : 1;	/* otherwise it is a candidate */
	unsigned long accessed : 1;	/* the access log of the last switch */
};

/* The online candidate table and the target table, as one array in order of address. */
struct asap_anon_table {
	struct asap_anon_page *pages;
	unsigned int count;
	unsigned int nr_targets;
};

static inline unsigned long asap_anon_address(const struct asap_anon_page *page)
{
	return (unsigned long)page->vpn << PAGE_SHIFT;
}

int asap_anon_update(struct asap_anon_table *table, const struct asap_log *log,
		     unsigned int timeout);
unsigned int asap_anon_take_batch(const struct asap_anon_table *table, unsigned int *cursor,
				  unsigned long *addresses, unsigned int limit);
void asap_anon_clear(struct asap_anon_table *table);

#endif /* _MM_ASAP_ANON_TABLE_H */
