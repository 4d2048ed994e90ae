// SPDX-License-Identifier: GPL-2.0-only
/* The thresholds of table 2, and the rules of §3.3 and §4.3. */

#include "entries.h"

static const struct pf_tuning paper = {
	.thresholds = PF_FROM_PAPER,
	.shift_kb = PF_AUTO,
	.merge_distance = PF_AUTO,
	.bridge_kb = PF_AUTO,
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
	struct pf_header card = { .device = { 1, 1000, 32 } }, ssd = { .device = { 32, 100, 500 } };
	struct pf_tuning tuning = paper;
	struct pf_order slow, fast;

	tuning.thresholds = PF_FROM_DEVICE;
	slow = pf_choose_order(&tuning, &card);
	fast = pf_choose_order(&tuning, &ssd);
	KUNIT_EXPECT_GT(test, slow.merge_distance, fast.merge_distance);
	KUNIT_EXPECT_TRUE(test, slow.bridge_kb > 0 && slow.bridge_kb < 32);
	KUNIT_EXPECT_EQ(test, fast.bridge_kb, 0);
	/* A device that could not be timed gets the paper's thresholds. */
	expect_order(test, &tuning, (struct pf_header){ .device = { 1 } }, 4, 8);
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
	KUNIT_CASE(scheduling_goes_on_while_the_app_stalls),
	KUNIT_CASE(warm_launch_decides_nothing),
	KUNIT_CASE(untraced_reads_or_a_changed_file_make_a_plan_stale),
	{}
};

static struct kunit_suite suite = { .name = "paralfetch-tuning", .test_cases = cases };
kunit_test_suite(suite);
