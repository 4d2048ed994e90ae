// SPDX-License-Identifier: GPL-2.0-only
/* The switch footprint estimator for anonymous pages (section 4.3). */
#include <linux/slab.h>

#include "anon-table.h"
#include "state.h"

static void insert_candidate(struct asap_anon_table *next, unsigned long vpn, unsigned int timeout)
{
	next->pages[next->count++] = (struct asap_anon_page){ .vpn = vpn, .timeout = timeout };
	asap_count(ASAP_ANON_INSERTED, 1);
}

static void carry_over(struct asap_anon_table *next, struct asap_anon_page page,
		       unsigned int timeout)
{
	if (page.accessed) {
		if (!page.is_target)
			asap_count(ASAP_ANON_PROMOTED, 1);
		page.is_target = true;
		page.timeout = timeout;
		page.accessed = false;
	} else if (!--page.timeout) {
		asap_count(ASAP_ANON_EVICTED, 1);
		return;
	}
	next->pages[next->count++] = page;
	next->nr_targets += page.is_target;
}

/*
 * Applies one switch to the table: insertion, promotion and eviction. @log must be sorted. A fault
 * counts as an access, because reclaim may have cleared the access bit since.
 */
int asap_anon_update(struct asap_anon_table *table, const struct asap_log *log,
		     unsigned int timeout)
{
	const struct asap_anon_fault *fault = log->anon, *end = fault + log->nr_anon;
	struct asap_anon_table next = {};
	unsigned int i;

	next.pages = kvmalloc_array(table->count + log->nr_anon, sizeof(*next.pages),
				    GFP_KERNEL | __GFP_NOWARN);
	if (!next.pages)
		return -ENOMEM;

	for (i = 0; i < table->count; i++) {
		struct asap_anon_page page = table->pages[i];

		for (; fault < end && fault->vpn < page.vpn; fault++)
			insert_candidate(&next, fault->vpn, timeout);
		if (fault < end && fault->vpn == page.vpn) {
			page.accessed = true;
			fault++;
		}
		carry_over(&next, page, timeout);
	}
	for (; fault < end; fault++)
		insert_candidate(&next, fault->vpn, timeout);

	kvfree(table->pages);
	*table = next;
	return 0;
}

/* Stores the addresses of up to @limit targets from @cursor on, and returns how many. */
unsigned int asap_anon_take_batch(const struct asap_anon_table *table, unsigned int *cursor,
				  unsigned long *addresses, unsigned int limit)
{
	unsigned int taken = 0;

	for (; *cursor < table->count && taken < limit; ++*cursor) {
		if (table->pages[*cursor].is_target)
			addresses[taken++] = asap_anon_address(&table->pages[*cursor]);
	}
	return taken;
}

void asap_anon_clear(struct asap_anon_table *table)
{
	kvfree(table->pages);
	*table = (struct asap_anon_table){};
}
