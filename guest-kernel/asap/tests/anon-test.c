// SPDX-License-Identifier: GPL-2.0-only
/* The anonymous estimator and its fault log. */
#include <kunit/test.h>

#include "../anon-table.h"

#define TIMEOUT 5

/* Ends a switch in which the app faulted on these pages. */
#define END_SWITCH(test, ...) do {						\
	struct asap_anon_fault faults[] = { __VA_ARGS__ };			\
										\
	end_switch(test, faults, ARRAY_SIZE(faults));				\
} while (0)

static void end_switch(struct kunit *test, struct asap_anon_fault *faults, unsigned int count)
{
	struct asap_log log = { .anon = faults, .nr_anon = count };

	asap_log_sort_anon(&log);
	KUNIT_ASSERT_EQ(test, asap_anon_update(test->priv, &log, TIMEOUT), 0);
}

static void end_quiet_switches(struct kunit *test, unsigned int count)
{
	while (count--)
		end_switch(test, NULL, 0);
}

static int create_table(struct kunit *test)
{
	test->priv = kunit_kzalloc(test, sizeof(struct asap_anon_table), GFP_KERNEL);
	return test->priv ? 0 : -ENOMEM;
}

static void destroy_table(struct kunit *test)
{
	asap_anon_clear(test->priv);
}

static void a_first_fault_makes_only_a_candidate(struct kunit *test)
{
	struct asap_anon_table *table = test->priv;

	END_SWITCH(test, { 9 }, { 3 }, { 9 });
	KUNIT_ASSERT_EQ(test, table->count, 2);
	KUNIT_EXPECT_EQ(test, table->nr_targets, 0);
	KUNIT_EXPECT_EQ(test, asap_anon_address(&table->pages[0]), 3 * PAGE_SIZE);
	KUNIT_EXPECT_EQ(test, asap_anon_address(&table->pages[1]), 9 * PAGE_SIZE);
}

static void an_access_or_a_second_fault_promotes(struct kunit *test)
{
	struct asap_anon_table *table = test->priv;
	unsigned long addresses[4];
	unsigned int cursor = 0;

	END_SWITCH(test, { 2 }, { 4 }, { 6 });
	table->pages[0].accessed = true;
	END_SWITCH(test, { 5 }, { 6 });

	KUNIT_EXPECT_EQ(test, table->count, 4);
	KUNIT_ASSERT_EQ(test, asap_anon_take_batch(table, &cursor, addresses, 4), 2);
	KUNIT_EXPECT_EQ(test, addresses[0], 2 * PAGE_SIZE);
	KUNIT_EXPECT_EQ(test, addresses[1], 6 * PAGE_SIZE);
}

static void a_candidate_times_out_after_five_switches(struct kunit *test)
{
	struct asap_anon_table *table = test->priv;

	END_SWITCH(test, { 1 });
	end_quiet_switches(test, 4);
	KUNIT_EXPECT_EQ(test, table->count, 1);
	end_quiet_switches(test, 1);
	KUNIT_EXPECT_EQ(test, table->count, 0);
}

static void an_access_restarts_the_timeout_of_a_target(struct kunit *test)
{
	struct asap_anon_table *table = test->priv;

	END_SWITCH(test, { 1 });
	END_SWITCH(test, { 1 });
	end_quiet_switches(test, 4);
	KUNIT_ASSERT_EQ(test, table->nr_targets, 1);
	table->pages[0].accessed = true;
	end_quiet_switches(test, 5);
	KUNIT_EXPECT_EQ(test, table->nr_targets, 1);
	end_quiet_switches(test, 1);
	KUNIT_EXPECT_EQ(test, table->count, 0);
}

static void batches_hand_out_each_target_once(struct kunit *test)
{
	struct asap_anon_fault faults[40] = {};
	unsigned long addresses[16];
	unsigned int cursor = 0, i;

	for (i = 0; i < ARRAY_SIZE(faults); i++)
		faults[i].vpn = 100 + i;
	end_switch(test, faults, ARRAY_SIZE(faults));
	end_switch(test, faults, ARRAY_SIZE(faults));

	KUNIT_EXPECT_EQ(test, asap_anon_take_batch(test->priv, &cursor, addresses, 16), 16);
	KUNIT_EXPECT_EQ(test, asap_anon_take_batch(test->priv, &cursor, addresses, 16), 16);
	KUNIT_EXPECT_EQ(test, addresses[0], 116 * PAGE_SIZE);
	KUNIT_EXPECT_EQ(test, asap_anon_take_batch(test->priv, &cursor, addresses, 16), 8);
	KUNIT_EXPECT_EQ(test, addresses[7], 139 * PAGE_SIZE);
	KUNIT_EXPECT_EQ(test, asap_anon_take_batch(test->priv, &cursor, addresses, 16), 0);
}

static void the_log_remembers_a_swap_fault_among_others(struct kunit *test)
{
	struct asap_anon_fault faults[] = { { 7, false }, { 2, false }, { 7, true }, { 7, false } };
	struct asap_log log = { .anon = faults, .nr_anon = ARRAY_SIZE(faults) };

	asap_log_sort_anon(&log);
	KUNIT_EXPECT_EQ(test, log.nr_anon, 2);
	KUNIT_EXPECT_TRUE(test, asap_log_swapped_in(&log, 7));
	KUNIT_EXPECT_FALSE(test, asap_log_swapped_in(&log, 2));
	KUNIT_EXPECT_FALSE(test, asap_log_swapped_in(&log, 3));
}

static struct kunit_case anon_cases[] = {
	KUNIT_CASE(a_first_fault_makes_only_a_candidate),
	KUNIT_CASE(an_access_or_a_second_fault_promotes),
	KUNIT_CASE(a_candidate_times_out_after_five_switches),
	KUNIT_CASE(an_access_restarts_the_timeout_of_a_target),
	KUNIT_CASE(batches_hand_out_each_target_once),
	KUNIT_CASE(the_log_remembers_a_swap_fault_among_others),
	{}
};

static struct kunit_suite anon_suite = {
	.name = "asap-anon",
	.init = create_table,
	.exit = destroy_table,
	.test_cases = anon_cases,
};
kunit_test_suite(anon_suite);
