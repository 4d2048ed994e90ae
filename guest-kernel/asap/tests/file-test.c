// SPDX-License-Identifier: GPL-2.0-only
/* Extent sets, the offline profile, the file estimator and the queue of files. */
#include <kunit/test.h>
#include <linux/prandom.h>

#include "../profile.h"
#include "../workers.h"

/* Expects exactly these extents, given as pairs of start and end. */
#define EXPECT_EXTENTS(test, set, ...) do {						\
	static const u32 expected[] = { __VA_ARGS__ };					\
											\
	KUNIT_ASSERT_EQ(test, 2 * (set)->count, ARRAY_SIZE(expected));			\
	KUNIT_EXPECT_MEMEQ(test, (set)->at, expected, sizeof(expected));		\
} while (0)

static int create_file(struct kunit *test)
{
	test->priv = kunit_kzalloc(test, sizeof(struct asap_file), GFP_KERNEL);
	return test->priv ? 0 : -ENOMEM;
}

static void destroy_file(struct kunit *test)
{
	struct asap_file *file = test->priv;

	asap_extents_clear(&file->candidates);
	asap_extents_clear(&file->targets);
	asap_extents_clear(&file->called);
}

static void extents_merge_under_the_gap_only(struct kunit *test)
{
	struct asap_extents *set = &((struct asap_file *)test->priv)->targets;

	asap_extents_add(set, 100, 110, 16);
	asap_extents_add(set, 126, 130, 16);	/* 16 pages after */
	asap_extents_add(set, 80, 84, 16);	/* 16 pages before */
	EXPECT_EXTENTS(test, set, 80, 84, 100, 110, 126, 130);

	asap_extents_add(set, 145, 150, 16);	/* 15 pages after */
	asap_extents_add(set, 60, 65, 16);	/* 15 pages before */
	EXPECT_EXTENTS(test, set, 60, 84, 100, 110, 126, 150);

	asap_extents_add(set, 99, 111, 16);
	EXPECT_EXTENTS(test, set, 60, 150);
}

static void extents_agree_with_a_bitmap(struct kunit *test)
{
	struct asap_extents *set = &((struct asap_file *)test->priv)->targets;
	DECLARE_BITMAP(pages, 1024) = {};
	struct rnd_state random;
	u32 i;

	prandom_seed_state(&random, 1);
	for (i = 0; i < 200; i++) {
		u32 start = prandom_u32_state(&random) % 1016;
		u32 length = 1 + prandom_u32_state(&random) % 8;

		KUNIT_ASSERT_EQ(test, asap_extents_add(set, start, start + length, 0), 0);
		bitmap_set(pages, start, length);
	}
	KUNIT_EXPECT_EQ(test, asap_extents_pages(set), bitmap_weight(pages, 1024));
	for (i = 0; i < 1024; i++)
		KUNIT_EXPECT_EQ(test, asap_extents_cover(set, i, i + 1), test_bit(i, pages));
	for (i = 1; i < set->count; i++)
		KUNIT_EXPECT_LT(test, set->at[i - 1].end, set->at[i].start);
}

static void profile_keeps_pages_of_more_than_eight_switches(struct kunit *test)
{
	struct asap_extents *set = &((struct asap_file *)test->priv)->candidates;
	struct asap_footprint footprint = {};
	struct xarray tally;
	unsigned int number;

	xa_init(&tally);
	for (number = 1; number <= 10; number++) {
		asap_tally_touch(&tally, 4, number);
		if (number != 3)
			asap_tally_touch(&tally, 5, number);
		if (number > 2) {
			/* Eight switches, though sixteen touches. */
			asap_tally_touch(&tally, 6, number);
			asap_tally_touch(&tally, 6, number);
		}
		asap_tally_touch(&tally, 7, number);
	}
	KUNIT_EXPECT_EQ(test, asap_tally_summarize(&tally, 8, &footprint, set), 0);
	xa_destroy(&tally);

	KUNIT_EXPECT_EQ(test, footprint.touched, 4);
	KUNIT_EXPECT_EQ(test, footprint.repeated, 3);
	EXPECT_EXTENTS(test, set, 4, 6, 7, 8);
}

static void only_accessed_candidates_become_targets(struct kunit *test)
{
	struct asap_file *file = test->priv;

	asap_extents_add(&file->candidates, 10, 20, 0);
	asap_extents_add(&file->candidates, 30, 40, 0);
	asap_extents_add(&file->candidates, 100, 120, 0);

	asap_file_insert(file, (struct asap_extent){ 40, 100 }, 16);
	KUNIT_EXPECT_EQ(test, file->targets.count, 0);
	asap_file_insert(file, (struct asap_extent){ 19, 20 }, 16);
	EXPECT_EXTENTS(test, &file->targets, 10, 20);
	asap_file_insert(file, (struct asap_extent){ 35, 101 }, 16);
	EXPECT_EXTENTS(test, &file->targets, 10, 40, 100, 120);
}

static bool mapped_outside_12_to_17(const struct asap_file *file, u32 index)
{
	return index < 12 || index > 17;
}

static void eviction_splits_and_spares_pages_that_were_read(struct kunit *test)
{
	struct asap_file *file = test->priv;

	asap_extents_add(&file->targets, 10, 20, 0);
	asap_extents_add(&file->called, 14, 16, 0);
	asap_file_evict(file, mapped_outside_12_to_17);
	EXPECT_EXTENTS(test, &file->targets, 10, 12, 14, 16, 18, 20);
}

static void evicted_pages_return_only_when_accessed(struct kunit *test)
{
	struct asap_file *file = test->priv;

	asap_extents_add(&file->candidates, 10, 20, 0);
	asap_extents_add(&file->targets, 10, 20, 0);
	asap_file_evict(file, mapped_outside_12_to_17);

	asap_file_insert(file, (struct asap_extent){ 8, 12 }, 16);
	EXPECT_EXTENTS(test, &file->targets, 10, 12, 18, 20);
	asap_file_insert(file, (struct asap_extent){ 13, 14 }, 16);
	EXPECT_EXTENTS(test, &file->targets, 10, 20);
}

static void files_are_ranked_by_target_pages(struct kunit *test)
{
	struct asap_extent small = { 0, 3 }, large = { 10, 50 };
	struct asap_file files[] = {
		{},
		{ .targets = { &small, 1 } },
		{ .targets = { &large, 1 } },
	};
	struct asap_file_table table = { files, ARRAY_SIZE(files) };

	asap_files_rank(&table);
	KUNIT_EXPECT_EQ(test, table.nr_targets, 2);
	KUNIT_EXPECT_EQ(test, table.target_pages, 43);
	KUNIT_EXPECT_PTR_EQ(test, files[0].targets.at, &large);
	KUNIT_EXPECT_PTR_EQ(test, files[1].targets.at, &small);
}

static void large_files_wait_for_the_normal_thread(struct kunit *test)
{
	struct asap_file_queue queue;
	int rank;

	/* 15% of 10 files rounds up to 2. */
	asap_file_queue_init(&queue, 10, 15);
	for (rank = 2; rank < 9; rank++)
		KUNIT_EXPECT_EQ(test, asap_file_queue_take(&queue, false), rank);
	KUNIT_EXPECT_EQ(test, asap_file_queue_take(&queue, true), 0);
	KUNIT_EXPECT_EQ(test, asap_file_queue_take(&queue, true), 1);
	KUNIT_EXPECT_EQ(test, asap_file_queue_take(&queue, true), 9);
	KUNIT_EXPECT_EQ(test, asap_file_queue_take(&queue, true), -1);

	asap_file_queue_init(&queue, 1, 15);
	KUNIT_EXPECT_EQ(test, asap_file_queue_take(&queue, false), -1);
}

static struct kunit_case file_cases[] = {
	KUNIT_CASE(extents_merge_under_the_gap_only),
	KUNIT_CASE(extents_agree_with_a_bitmap),
	KUNIT_CASE(profile_keeps_pages_of_more_than_eight_switches),
	KUNIT_CASE(only_accessed_candidates_become_targets),
	KUNIT_CASE(eviction_splits_and_spares_pages_that_were_read),
	KUNIT_CASE(evicted_pages_return_only_when_accessed),
	KUNIT_CASE(files_are_ranked_by_target_pages),
	KUNIT_CASE(large_files_wait_for_the_normal_thread),
	{}
};

static struct kunit_suite file_suite = {
	.name = "asap-file",
	.init = create_file,
	.exit = destroy_file,
	.test_cases = file_cases,
};
kunit_test_suite(file_suite);
