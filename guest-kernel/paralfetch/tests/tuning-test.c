// SPDX-License-Identifier: GPL-2.0-only
/* The thresholds of table 2, and the rules of §3.3 and §4.3. */

#include "entries.h"

static const struct pf_tuning paper = {
	.thresholds = PF_FROM_PAPER,
	.shift_kb = PF_AUTO,
	.merge_distance = PF_AUTO,
	.bridge_kb = PF_AUTO,
	.hole_kb = PF_AUTO,
	.window_kb = PF_AUTO,
	.dynamic = true,
	.stall_percent = 5,
	.stale_percent = 10,
};

static void expect_order(struct kunit *test, const struct pf_tuning *tuning,
			 struct pf_header header, u32 shift_kb, u32 distance)
{
	struct pf_order order = pf_choose_order(tuning, &header);

	KUNIT_EXPECT_EQ(test, order.shift_kb, shift_kb);
	KUNIT_EXPECT_EQ(test, order.merge_distance, distance);
}

static void queue_decides_which_threshold_grows(struct kunit *test)
{
	expect_order(test, &paper, (struct pf_header){ .device = { 32 } }, 64, 8);
	expect_order(test, &paper, (struct pf_header){ .device = { 32 }, .steps = 2 }, 96, 8);
	expect_order(test, &paper, (struct pf_header){ .device = { 1 } }, 4, 8);
	expect_order(test, &paper, (struct pf_header){ .device = { 1 }, .steps = 2 }, 4, 16);
}

static void explicit_thresholds_win(struct kunit *test)
{
	struct pf_tuning tuning = paper;

	tuning.shift_kb = 20;
	tuning.merge_distance = 0;
	expect_order(test, &tuning, (struct pf_header){ .device = { 32 }, .steps = 2 }, 20, 0);
}

/* A request to this card costs as much time as 32 KB. */
static void slow_requests_without_a_queue_are_worth_avoiding(struct kunit *test)
{
	struct pf_header sd = { .device = { 1, 1000, 32 } }, ssd = { .device = { 32, 100, 500 } };
	struct pf_tuning tuning = paper;
	struct pf_order slow, fast;

	tuning.thresholds = PF_FROM_DEVICE;
	slow = pf_choose_order(&tuning, &sd);
	fast = pf_choose_order(&tuning, &ssd);
	KUNIT_EXPECT_GT(test, slow.hole_kb, fast.hole_kb);
	KUNIT_EXPECT_TRUE(test, slow.bridge_kb > 0 && slow.bridge_kb < 32);
	KUNIT_EXPECT_EQ(test, fast.bridge_kb, 0);
	/* A device that could not be timed gets the paper's thresholds. */
	expect_order(test, &tuning, (struct pf_header){ .device = { 1 } }, 4, 8);
}

/* Here a request takes 1,000 us, and a page 125 us more. */
static const struct pf_device card = { 1, 1000, 32 };

/* The first request is in at 1,250 us. The second, of 1 + 2 + 1 pages, is in at 2,750 us. */
static void forecast_is_the_longest_delay_of_any_request(struct kunit *test)
{
	struct pf_list schedule = LIST(DATA(1, 0, 2, .block = 10, .due_us = 1000),
				       DATA(2, 0, 1, .block = 20, .due_us = 9000),
				       DATA(3, 0, 1, .block = 23, .due_us = 2000, .flags = PF_JOINS));

	KUNIT_EXPECT_EQ(test, pf_forecast_wait_us(&schedule, &card), 750);
	schedule.entries[2].due_us = 2700;
	KUNIT_EXPECT_EQ(test, pf_forecast_wait_us(&schedule, &card), 250);
}

/* Two ranges of a file, 21 entries apart: a merge saves 1 ms, and delays the rest by 4 ms. */
static u32 distance_fitted_to(struct kunit *test, u32 last_due_us)
{
	struct pf_entry *entries = kunit_kcalloc(test, 22, sizeof(*entries), GFP_KERNEL);
	struct pf_plan *plan;

	KUNIT_ASSERT_NOT_NULL(test, entries);
	for (u32 i = 0; i < 21; i++)
		entries[i] = (struct pf_entry)DATA(1 + i, 0, 1);
	entries[21] = (struct pf_entry)DATA(1, 1, 32, .due_us = last_due_us);
	plan = plan_of(test, (struct pf_list){ entries, 22 });
	plan->header.device = card;
	KUNIT_ASSERT_EQ(test, pf_fit_to_launch(plan), 0);
	return plan->header.fitted_distance;
}

static void app_that_computes_between_reads_gets_a_shorter_distance(struct kunit *test)
{
	KUNIT_EXPECT_EQ(test, distance_fitted_to(test, 0), 64);
	KUNIT_EXPECT_EQ(test, distance_fitted_to(test, 100000), 16);
}

/* 100 requests, so that counts are percentages. */
static struct pf_plan *plan_after(struct kunit *test, u32 steps)
{
	struct pf_entry *entries = kunit_kcalloc(test, 100, sizeof(*entries), GFP_KERNEL);
	struct pf_plan *plan;

	KUNIT_ASSERT_NOT_NULL(test, entries);
	plan = plan_of(test, (struct pf_list){ entries, 100 });
	plan->schedule.count = 100;
	plan->header.device.queue_depth = 32;
	plan->header.steps = steps;
	plan->header.order = pf_choose_order(&paper, &plan->header);
	return plan;
}

static enum pf_verdict judge(const struct pf_plan *plan, u64 percent_read, struct pf_outcome seen)
{
	seen.planned_bytes = 100;
	seen.read_bytes = percent_read;
	return pf_judge(&paper, plan, &seen);
}

static void scheduling_goes_on_while_the_app_stalls(struct kunit *test)
{
	struct pf_outcome stalled = { .stalls = 5 }, smooth = { .stalls = 4 };
	struct pf_plan *plan = plan_after(test, 0);

	KUNIT_EXPECT_EQ(test, judge(plan, 100, stalled), PF_ADVANCE);
	KUNIT_EXPECT_EQ(test, judge(plan, 100, smooth), PF_SETTLE);
	KUNIT_EXPECT_EQ(test, judge(plan_after(test, 12), 100, stalled), PF_SETTLE);
	plan->header.settled = true;
	KUNIT_EXPECT_EQ(test, judge(plan, 100, stalled), PF_KEEP);
}

static void warm_launch_decides_nothing(struct kunit *test)
{
	KUNIT_EXPECT_EQ(test, judge(plan_after(test, 0), 49, (struct pf_outcome){}), PF_WARM);
}

static void untraced_reads_or_a_changed_file_make_a_plan_stale(struct kunit *test)
{
	struct pf_plan *plan = plan_after(test, 0);

	KUNIT_EXPECT_EQ(test, judge(plan, 100, (struct pf_outcome){ .untraced = 10 }), PF_SETTLE);
	KUNIT_EXPECT_EQ(test, judge(plan, 100, (struct pf_outcome){ .untraced = 11 }), PF_STALE);
	KUNIT_EXPECT_EQ(test, judge(plan, 0, (struct pf_outcome){ .changed_files = 1 }), PF_STALE);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(queue_decides_which_threshold_grows),
	KUNIT_CASE(explicit_thresholds_win),
	KUNIT_CASE(slow_requests_without_a_queue_are_worth_avoiding),
	KUNIT_CASE(forecast_is_the_longest_delay_of_any_request),
	KUNIT_CASE(app_that_computes_between_reads_gets_a_shorter_distance),
	KUNIT_CASE(scheduling_goes_on_while_the_app_stalls),
	KUNIT_CASE(warm_launch_decides_nothing),
	KUNIT_CASE(untraced_reads_or_a_changed_file_make_a_plan_stale),
	{}
};

static struct kunit_suite suite = { .name = "paralfetch-tuning", .test_cases = cases };
kunit_test_suite(suite);
