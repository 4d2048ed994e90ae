/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef _MM_PARALFETCH_TESTS_ENTRIES_H
#define _MM_PARALFETCH_TESTS_ENTRIES_H

#include <kunit/test.h>
#include <linux/slab.h>

#include "../plan.h"

#define META(type, first, pages)	{ .kind = (type), .start = (first), .count = (pages) }
#define BLOCK(first, pages)		META(PF_BLOCK, first, pages)
#define DATA(file, first, pages, ...)	\
	{ .kind = PF_DATA, .ino = (file), .start = (first), .count = (pages), __VA_ARGS__ }

#define LIST(...)	((struct pf_list){ (struct pf_entry[]){ __VA_ARGS__ }, \
			  sizeof((struct pf_entry[]){ __VA_ARGS__ }) / sizeof(struct pf_entry) })
#define NO_ENTRIES	((struct pf_list){})

static inline void free_test_plan(void *plan)
{
	pf_plan_free(plan);
}

/* A plan with this trace, which lasts until the test ends. */
static inline struct pf_plan *plan_of(struct kunit *test, struct pf_list trace)
{
	struct pf_plan *plan = kunit_kzalloc(test, sizeof(*plan), GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, plan);
	KUNIT_ASSERT_EQ(test, kunit_add_action(test, free_test_plan, plan), 0);
	plan->trace.entries = kmemdup_array(trace.entries, trace.count, sizeof(struct pf_entry),
					    GFP_KERNEL);
	KUNIT_ASSERT_NOT_NULL(test, plan->trace.entries);
	plan->trace.count = trace.count;
	return plan;
}

#endif
