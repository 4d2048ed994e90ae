// SPDX-License-Identifier: GPL-2.0-only
#include <kunit/test.h>

#include "tracker.h"

/* Eight frames of each kind, for a cache of one DRAM and two PCM pages. */
#define DRAM(n)	(100UL + (n))
#define PCM(n)	(108UL + (n))

static const struct hc_request fg_read = { .foreground = true };
static const struct hc_request fg_write = { .write = true, .foreground = true };
static const struct hc_request bg_read;

static int tracker_test_init(struct kunit *test)
{
	struct hc_layout layout = { DRAM(0), PCM(8), PCM(0), PCM(8) };
	struct hc_tracker *tracker;
	struct hc_frame *frames;

	tracker = kunit_kzalloc(test, sizeof(*tracker), GFP_KERNEL);
	frames = kunit_kcalloc(test, PCM(8) - DRAM(0), sizeof(*frames), GFP_KERNEL);
	if (!tracker || !frames)
		return -ENOMEM;
	hc_tracker_start(tracker, frames, layout, 1, 2);
	test->priv = tracker;
	return 0;
}

static void expect_no_chore(struct kunit *test)
{
	struct hc_chore chore;

	hc_tracker_retry_chores(test->priv);
	KUNIT_EXPECT_EQ(test, hc_tracker_take_chores(test->priv, &chore, 1), 0);
}

static void expect_one_chore(struct kunit *test, unsigned long pfn,
			     enum hc_tier destination)
{
	struct hc_chore chores[2];

	hc_tracker_retry_chores(test->priv);
	KUNIT_ASSERT_EQ(test, hc_tracker_take_chores(test->priv, chores, 2), 1);
	KUNIT_EXPECT_EQ(test, chores[0].pfn, pfn);
	KUNIT_EXPECT_EQ(test, chores[0].destination, destination);
}

static void access_times(struct kunit *test, unsigned long pfn,
			 struct hc_request request, int times)
{
	while (times--)
		hc_tracker_access(test->priv, pfn, request, false);
}

static void overfill_pcm(struct kunit *test)
{
	int i;

	for (i = 0; i < 3; i++)
		hc_tracker_add(test->priv, PCM(i), false);
}

static void page_in_the_wrong_tier_is_a_chore(struct kunit *test)
{
	hc_tracker_add(test->priv, DRAM(0), true);
	hc_tracker_add(test->priv, PCM(0), false);
	expect_no_chore(test);
	hc_tracker_add(test->priv, DRAM(1), false);
	expect_one_chore(test, DRAM(1), HC_PCM);
}

static void demotion_ends_with_the_migration(struct kunit *test)
{
	struct hc_tracker *tracker = test->priv;

	hc_tracker_add(tracker, DRAM(0), true);
	hc_tracker_add(tracker, DRAM(1), true);
	expect_one_chore(test, DRAM(0), HC_PCM);
	hc_tracker_migrate(tracker, PCM(5), DRAM(0));
	expect_no_chore(test);
	KUNIT_EXPECT_EQ(test, tracker->counters.demotions, 1);

	/* It has kept its place as the oldest page of PCM. */
	hc_tracker_add(tracker, PCM(0), false);
	hc_tracker_add(tracker, PCM(1), false);
	expect_one_chore(test, PCM(5), HC_ABSENT);
}

static void first_use_is_the_miss(struct kunit *test)
{
	struct hc_tracker *tracker = test->priv;

	hc_tracker_add(tracker, PCM(0), false);
	access_times(test, PCM(0), fg_write, 3);
	expect_no_chore(test);
	access_times(test, PCM(0), fg_write, 1);
	expect_one_chore(test, PCM(0), HC_DRAM);
	KUNIT_EXPECT_EQ(test, tracker->counters.misses, 1);
	KUNIT_EXPECT_EQ(test, tracker->counters.pcm_hits, 3);
}

static void dirty_page_is_not_read_only(struct kunit *test)
{
	hc_tracker_add(test->priv, PCM(0), false);
	access_times(test, PCM(0), fg_read, 9);
	expect_no_chore(test);
	hc_tracker_access(test->priv, PCM(0), fg_read, true);
	expect_one_chore(test, PCM(0), HC_DRAM);
}

static void older_page_is_adopted_when_used(struct kunit *test)
{
	access_times(test, DRAM(3), bg_read, 1);
	expect_one_chore(test, DRAM(3), HC_PCM);
}

static void eviction_ends_with_the_removal(struct kunit *test)
{
	struct hc_tracker *tracker = test->priv;

	overfill_pcm(test);
	expect_one_chore(test, PCM(0), HC_ABSENT);
	hc_tracker_remove(tracker, PCM(0));
	hc_tracker_remove(tracker, PCM(1));
	expect_no_chore(test);
	KUNIT_EXPECT_EQ(test, tracker->counters.evictions, 1);
	KUNIT_EXPECT_EQ(test, tracker->cache.used[HC_PCM], 1);
}

static void eviction_follows_a_compacted_page(struct kunit *test)
{
	overfill_pcm(test);
	hc_tracker_migrate(test->priv, PCM(7), PCM(0));
	expect_one_chore(test, PCM(7), HC_ABSENT);
}

static void rescue_evicts_the_next_page(struct kunit *test)
{
	overfill_pcm(test);
	hc_tracker_rescue(test->priv, PCM(0));
	expect_one_chore(test, PCM(1), HC_ABSENT);
}

static void chore_is_given_up_in_the_end(struct kunit *test)
{
	struct hc_tracker *tracker = test->priv;
	int i;

	overfill_pcm(test);
	for (i = 0; i < HC_MAX_TRIES; i++)
		expect_one_chore(test, PCM(0), HC_ABSENT);
	expect_no_chore(test);
	KUNIT_EXPECT_EQ(test, tracker->counters.abandoned, 1);
}

static void stopped_tracker_ignores_everything(struct kunit *test)
{
	overfill_pcm(test);
	hc_tracker_stop(test->priv);
	hc_tracker_add(test->priv, DRAM(0), false);
	access_times(test, PCM(0), fg_write, 9);
	expect_no_chore(test);
}

static struct kunit_case tracker_test_cases[] = {
	KUNIT_CASE(page_in_the_wrong_tier_is_a_chore),
	KUNIT_CASE(demotion_ends_with_the_migration),
	KUNIT_CASE(first_use_is_the_miss),
	KUNIT_CASE(dirty_page_is_not_read_only),
	KUNIT_CASE(older_page_is_adopted_when_used),
	KUNIT_CASE(eviction_ends_with_the_removal),
	KUNIT_CASE(eviction_follows_a_compacted_page),
	KUNIT_CASE(rescue_evicts_the_next_page),
	KUNIT_CASE(chore_is_given_up_in_the_end),
	KUNIT_CASE(stopped_tracker_ignores_everything),
	{}
};

static struct kunit_suite tracker_test_suite = {
	.name = "hybrid-cache",
	.init = tracker_test_init,
	.test_cases = tracker_test_cases,
};

kunit_test_suite(tracker_test_suite);
