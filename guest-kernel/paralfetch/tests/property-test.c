// SPDX-License-Identifier: GPL-2.0-only
/* Whatever the trace and the thresholds, no page is lost or doubled, and no dependency reversed. */

#include <linux/prandom.h>

#include "entries.h"

#define SEEDS	500
#define FILES	4
#define SPACES	(PF_DATA + FILES)	/* one for each kind of metadata, and for each file */
#define PAGES	24
#define ABSENT	(-1)

struct example {
	struct rnd_state random;
	struct pf_entry entries[SPACES * PAGES];
	struct pf_list trace;
	int place[SPACES][PAGES];	/* of each page in the schedule */
};

static u32 below(struct example *e, u32 limit)
{
	return prandom_u32_state(&e->random) % limit;
}

static int *place_of(struct example *e, const struct pf_entry *entry, u32 offset)
{
	return &e->place[entry->kind + (entry->ino ? entry->ino - 1 : 0)][entry->start + offset];
}

/* Cuts each space into ranges, shuffles most of them, and draws what each needs. */
static void draw_trace(struct example *e)
{
	u32 count = 0, prerequisites = 0;

	for (u32 space = 0; space < SPACES; space++) {
		for (u32 start = 0, length; start < PAGES; start += length) {
			length = 1 + below(e, min(4, PAGES - start));
			if (!below(e, 5))
				continue;
			e->entries[count++] = (struct pf_entry){
				.kind = min(space, PF_DATA), .start = start, .count = length,
				.block = below(e, 8) ? 1 + space * PAGES + start : 0,
				.ino = space < PF_DATA ? 0 : space - PF_DATA + 1,
			};
		}
	}
	for (u32 i = 0; i < count; i++) {
		u32 other = below(e, 3) ? i + below(e, count - i) : i;

		swap(e->entries[i], e->entries[other]);
		if (e->entries[i].kind == PF_DATA) {
			e->entries[i].needs = prerequisites - below(e, min(prerequisites, 3) + 1);
			e->entries[i].flags = below(e, 4) * PF_UNUSED;
		}
		prerequisites += pf_is_prerequisite(&e->entries[i]);
	}
	e->trace = (struct pf_list){ e->entries, count };
}

/* Returns the number of pages. */
static u32 note_places(struct example *e, const struct pf_list *schedule)
{
	u32 pages = 0;

	memset(e->place, ABSENT, sizeof(e->place));
	for (u32 i = 0; i < schedule->count; i++)
		for (u32 page = 0; page < schedule->entries[i].count; page++, pages++)
			*place_of(e, &schedule->entries[i], page) = i;
	return pages;
}

static void check_schedule(struct kunit *test, struct example *e, const struct pf_list *schedule,
			   bool trim, u32 seed)
{
	u32 pages = note_places(e, schedule), wanted_pages = 0, prerequisites = 0;
	/* The latest place among the trace's first so many prerequisites. */
	int latest[2 * PAGES + 1] = { ABSENT };

	for (u32 i = 0; i < e->trace.count; i++) {
		const struct pf_entry *entry = &e->entries[i];

		if (trim && entry->flags & PF_UNUSED)
			continue;
		for (u32 page = 0; page < entry->count; page++, wanted_pages++)
			KUNIT_ASSERT_GT_MSG(test, *place_of(e, entry, page), latest[entry->needs],
					    "seed %u: entry %u is lost or too early", seed, i);
		if (pf_is_prerequisite(entry)) {
			latest[prerequisites + 1] = max(latest[prerequisites], *place_of(e, entry, 0));
			prerequisites++;
		}
	}
	KUNIT_ASSERT_EQ_MSG(test, pages, wanted_pages, "seed %u", seed);
}

static void schedules_keep_every_page_and_dependency(struct kunit *test)
{
	struct example *e = kunit_kzalloc(test, sizeof(*e), GFP_KERNEL);
	struct pf_list *schedule = &plan_of(test, NO_ENTRIES)->schedule;
	u32 shortened = 0;

	KUNIT_ASSERT_NOT_NULL(test, e);
	for (u32 seed = 1; seed <= SEEDS; seed++) {
		struct pf_order order = {};

		prandom_seed_state(&e->random, seed);
		draw_trace(e);
		order.policy = below(e, 4) ? PF_PARALFETCH : PF_SORTED + below(e, 2);
		order.trim = below(e, 2);
		order.shift_kb = 4 * below(e, 12);
		order.merge_distance = below(e, 40);
		order.gather = below(e, 2);
		order.bridge_kb = 4 * below(e, 8);

		KUNIT_ASSERT_EQ(test, pf_schedule(&e->trace, &order, schedule), 0);
		check_schedule(test, e, schedule, order.trim, seed);
		shortened += !order.trim && schedule->count < e->trace.count;
	}
	/* The examples do give the merge something to do. */
	KUNIT_EXPECT_GT(test, shortened, SEEDS / 4);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(schedules_keep_every_page_and_dependency),
	{}
};

static struct kunit_suite suite = { .name = "paralfetch-properties", .test_cases = cases };
kunit_test_suite(suite);
