// SPDX-License-Identifier: GPL-2.0-only
/* Algorithms 1 and 2 on sequences worked out by hand. A page is 4 KB. */

#include "entries.h"

static void expect_list(struct kunit *test, const struct pf_list *list, struct pf_list expected)
{
	KUNIT_ASSERT_EQ(test, list->count, expected.count);
	for (u32 i = 0; i < list->count; i++) {
		const struct pf_entry *got = &list->entries[i], *wanted = &expected.entries[i];

		KUNIT_EXPECT_TRUE_MSG(test, got->kind == wanted->kind &&
				      got->ino == wanted->ino && got->start == wanted->start &&
				      got->count == wanted->count,
				      "entry %u is of kind %u, inode %u, pages %llu+%u", i,
				      got->kind, got->ino, got->start, got->count);
	}
}

static struct pf_list *shifted(struct kunit *test, u32 kb, struct pf_list in)
{
	struct pf_list *list = &plan_of(test, in)->trace;

	KUNIT_ASSERT_EQ(test, pf_shift_metadata(list, kb), 0);
	return list;
}

static struct pf_list *merged(struct kunit *test, u32 distance, struct pf_list in)
{
	struct pf_list *list = &plan_of(test, in)->trace;

	KUNIT_ASSERT_EQ(test, pf_merge_ranges(list, distance, 0), 0);
	return list;
}

static struct pf_list *scheduled(struct kunit *test, struct pf_order order, struct pf_list in)
{
	struct pf_plan *plan = plan_of(test, in);

	KUNIT_ASSERT_EQ(test, pf_schedule(&plan->trace, &order, &plan->schedule), 0);
	return &plan->schedule;
}

#define ALTERNATING LIST(BLOCK(10, 1), DATA(1, 0, 4), BLOCK(20, 1), DATA(2, 0, 4), \
			 BLOCK(30, 1), DATA(3, 0, 4), BLOCK(40, 1), DATA(4, 0, 4))

/* The files' data expires at 4, 8, 12 and 16 KB of metadata, plus the shift. */
static void shift_lets_that_much_metadata_pass(struct kunit *test)
{
	expect_list(test, shifted(test, 4, ALTERNATING),
		    LIST(BLOCK(10, 1), BLOCK(20, 1), DATA(1, 0, 4), BLOCK(30, 1), DATA(2, 0, 4),
			 BLOCK(40, 1), DATA(3, 0, 4), DATA(4, 0, 4)));
	expect_list(test, shifted(test, 8, ALTERNATING),
		    LIST(BLOCK(10, 1), BLOCK(20, 1), BLOCK(30, 1), DATA(1, 0, 4), BLOCK(40, 1),
			 DATA(2, 0, 4), DATA(3, 0, 4), DATA(4, 0, 4)));
}

static void shift_ranges_from_nothing_to_all_metadata_first(struct kunit *test)
{
	expect_list(test, shifted(test, 0, ALTERNATING), ALTERNATING);
	expect_list(test, shifted(test, 64, ALTERNATING),
		    LIST(BLOCK(10, 1), BLOCK(20, 1), BLOCK(30, 1), BLOCK(40, 1), DATA(1, 0, 4),
			 DATA(2, 0, 4), DATA(3, 0, 4), DATA(4, 0, 4)));
}

/* Files 1, 2 and 3 expire at 12, 16 and 28 KB; the metadata adds up to 4, 16, 20 and 24 KB. */
static void shift_counts_size_not_entries(struct kunit *test)
{
	expect_list(test, shifted(test, 12, LIST(DATA(1, 0, 1), BLOCK(10, 1), DATA(2, 0, 1),
						 BLOCK(20, 3), DATA(3, 0, 1), BLOCK(30, 1),
						 BLOCK(40, 1))),
		    LIST(BLOCK(10, 1), BLOCK(20, 3), DATA(1, 0, 1), DATA(2, 0, 1), BLOCK(30, 1),
			 BLOCK(40, 1), DATA(3, 0, 1)));
}

#define INTERLEAVED LIST(DATA(1, 0, 2), DATA(2, 0, 1), DATA(1, 2, 2), DATA(3, 0, 1), DATA(1, 4, 2))

/* The distance counts from a group's first member, as in line 6 of algorithm 2. */
static void merge_reaches_as_far_as_the_distance(struct kunit *test)
{
	expect_list(test, merged(test, 1, INTERLEAVED), INTERLEAVED);
	expect_list(test, merged(test, 3, INTERLEAVED),
		    LIST(DATA(1, 0, 4), DATA(2, 0, 1), DATA(3, 0, 1), DATA(1, 4, 2)));
	expect_list(test, merged(test, 4, INTERLEAVED),
		    LIST(DATA(1, 0, 6), DATA(2, 0, 1), DATA(3, 0, 1)));
}

static void merge_takes_the_earlier_place(struct kunit *test)
{
	expect_list(test, merged(test, 2, LIST(BLOCK(11, 1), DATA(1, 0, 1), BLOCK(10, 1))),
		    LIST(BLOCK(10, 2), DATA(1, 0, 1)));
}

static void merge_keeps_gaps_files_kinds_and_devices_apart(struct kunit *test)
{
	struct pf_list apart =
		LIST(DATA(1, 0, 2), DATA(1, 3, 1), DATA(2, 4, 1), DATA(2, 5, 1, .dev = 1),
		     BLOCK(7, 1), META(PF_NODE, 8, 1));

	expect_list(test, merged(test, 8, apart), apart);
}

static void merge_keeps_fragments_of_a_file_apart(struct kunit *test)
{
	struct pf_list fragments = LIST(DATA(1, 0, 2, .block = 100), DATA(1, 2, 2, .block = 200));

	expect_list(test, merged(test, 8, fragments), fragments);
}

/* On the device: file 3, file 1, a gap of 2 pages, file 4, a gap of 3 pages, file 2. */
static void gathering_joins_neighbours_across_files_and_small_gaps(struct kunit *test)
{
	struct pf_order order = { .merge_distance = 8, .gather = true, .bridge_kb = 8 };
	struct pf_list trace = LIST(DATA(1, 0, 2, .block = 101), DATA(2, 0, 1, .block = 109),
				    DATA(3, 0, 1, .block = 100), DATA(4, 0, 1, .block = 105));
	struct pf_list *list = scheduled(test, order, trace);

	expect_list(test, list, LIST(DATA(3, 0, 1), DATA(1, 0, 2), DATA(4, 0, 1), DATA(2, 0, 1)));
	for (u32 i = 0; i < list->count; i++)
		KUNIT_EXPECT_EQ(test, list->entries[i].flags, i == 1 || i == 2 ? PF_JOINS : 0);
}

/* Block 50 is the extent block of the file's later pages; shifted ahead, it allows the merge. */
static void merge_lifts_no_data_over_its_metadata(struct kunit *test)
{
	struct pf_list trace =
		LIST(BLOCK(10, 1), DATA(1, 0, 2, .needs = 1), BLOCK(50, 1), DATA(1, 2, 2, .needs = 2));
	struct pf_order order = { .shift_kb = 4, .merge_distance = 8 };

	expect_list(test, merged(test, 8, trace), trace);
	expect_list(test, scheduled(test, order, trace),
		    LIST(BLOCK(10, 1), BLOCK(50, 1), DATA(1, 0, 4)));
}

#define PARTLY_USED LIST(DATA(2, 0, 8, .flags = PF_UNUSED), DATA(2, 8, 8, .flags = PF_CONTINUES), \
			 BLOCK(9, 1), DATA(1, 4, 4), BLOCK(3, 1), DATA(1, 0, 4))

static void inorder_replays_whole_requests(struct kunit *test)
{
	expect_list(test, scheduled(test, (struct pf_order){ PF_INORDER }, PARTLY_USED),
		    LIST(DATA(2, 0, 16), BLOCK(9, 1), DATA(1, 4, 4), BLOCK(3, 1), DATA(1, 0, 4)));
}

static void sorted_orders_used_pages_by_address(struct kunit *test)
{
	expect_list(test, scheduled(test, (struct pf_order){ PF_SORTED, true }, PARTLY_USED),
		    LIST(BLOCK(3, 1), BLOCK(9, 1), DATA(1, 0, 8), DATA(2, 8, 8)));
}

/* One request, of which pages 0-1, 4 and 8 were touched; its fault-around window ends at 12. */
#define SPARSELY_USED LIST(DATA(1, 0, 2), DATA(1, 2, 2, .flags = PF_CONTINUES | PF_NEARBY), \
			   DATA(1, 4, 1, .flags = PF_CONTINUES), \
			   DATA(1, 5, 3, .flags = PF_CONTINUES | PF_NEARBY), \
			   DATA(1, 8, 1, .flags = PF_CONTINUES), \
			   DATA(1, 9, 3, .flags = PF_CONTINUES | PF_NEARBY), \
			   DATA(1, 12, 4, .flags = PF_CONTINUES | PF_UNUSED))

static void only_short_holes_between_touched_pages_are_read(struct kunit *test)
{
	struct pf_order order = { .trim = true, .merge_distance = 8 };

	expect_list(test, scheduled(test, order, SPARSELY_USED), LIST(DATA(1, 0, 12)));
	order.hole_kb = 8;
	expect_list(test, scheduled(test, order, SPARSELY_USED), LIST(DATA(1, 0, 5), DATA(1, 8, 1)));
	order.hole_kb = 12;
	expect_list(test, scheduled(test, order, SPARSELY_USED), LIST(DATA(1, 0, 9)));
}

static void address_tables_go_first(struct kunit *test)
{
	expect_list(test, scheduled(test, (struct pf_order){ .shift_kb = 4 },
				    LIST(META(PF_TABLE, 0, 1), META(PF_NODE, 7, 1), DATA(7, 0, 1),
					 META(PF_TABLE, 2, 1), META(PF_NODE, 999, 1))),
		    LIST(META(PF_TABLE, 0, 1), META(PF_TABLE, 2, 1), META(PF_NODE, 7, 1),
			 META(PF_NODE, 999, 1), DATA(7, 0, 1)));
}

static struct kunit_case cases[] = {
	KUNIT_CASE(shift_lets_that_much_metadata_pass),
	KUNIT_CASE(shift_ranges_from_nothing_to_all_metadata_first),
	KUNIT_CASE(shift_counts_size_not_entries),
	KUNIT_CASE(merge_reaches_as_far_as_the_distance),
	KUNIT_CASE(merge_takes_the_earlier_place),
	KUNIT_CASE(merge_keeps_gaps_files_kinds_and_devices_apart),
	KUNIT_CASE(merge_keeps_fragments_of_a_file_apart),
	KUNIT_CASE(gathering_joins_neighbours_across_files_and_small_gaps),
	KUNIT_CASE(merge_lifts_no_data_over_its_metadata),
	KUNIT_CASE(inorder_replays_whole_requests),
	KUNIT_CASE(sorted_orders_used_pages_by_address),
	KUNIT_CASE(only_short_holes_between_touched_pages_are_read),
	KUNIT_CASE(address_tables_go_first),
	{}
};

static struct kunit_suite suite = { .name = "paralfetch-schedule", .test_cases = cases };
kunit_test_suite(suite);
