// SPDX-License-Identifier: GPL-2.0-only
#include <kunit/test.h>
#include <linux/prandom.h>
#include <linux/slab.h>

#include "../extents.h"

/* Four extents of eight slots, and a last one of three. Each slot holds its owner, or 0. */
#define SHIFT 3
#define SLOTS 35

struct area {
	unsigned char slots[SLOTS];
	struct mars_map *map;
	enum mars_placement placement;
};

static int make_area(struct kunit *test)
{
	struct area *area = kunit_kzalloc(test, sizeof(*area), GFP_KERNEL);

	if (!area)
		return -ENOMEM;
	test->priv = area;
	area->map = mars_map_create(area->slots, SLOTS, SHIFT);
	return area->map ? 0 : -ENOMEM;
}

static void free_area(struct kunit *test)
{
	struct area *area = test->priv;

	if (area)
		kvfree(area->map);
}

/* Swaps out @count pages, and returns the last one's slot, or -1. */
static int put(struct area *area, u16 owner, unsigned int count)
{
	unsigned long slot = 0;

	while (count--) {
		area->placement = mars_map_place(area->map, owner, &slot);
		if (area->placement == MARS_NO_ROOM || area->slots[slot])
			return -1;
		area->slots[slot] = owner;
		mars_map_taken(area->map, slot, 1);
	}
	return slot;
}

static void drop(struct area *area, unsigned int first, unsigned int count)
{
	memset(area->slots + first, 0, count);
	mars_map_freed(area->map, first, count);
}

static void interleaved_apps_fill_their_own_extents(struct kunit *test)
{
	struct area *area = test->priv;

	KUNIT_EXPECT_EQ(test, put(area, 1, 1), 0);
	KUNIT_EXPECT_EQ(test, put(area, 2, 1), 8);
	KUNIT_EXPECT_EQ(test, put(area, 1, 7), 7);
	KUNIT_EXPECT_EQ(test, area->placement, MARS_IN_CURRENT);
	KUNIT_EXPECT_EQ(test, put(area, 1, 1), 16);
	KUNIT_EXPECT_EQ(test, area->placement, MARS_IN_EMPTY);
	KUNIT_EXPECT_EQ(test, put(area, 2, 1), 9);

	KUNIT_EXPECT_EQ(test, mars_map_next_of(area->map, 1, 0), 0);
	KUNIT_EXPECT_EQ(test, mars_map_next_of(area->map, 1, 1), 2);
	KUNIT_EXPECT_EQ(test, mars_map_next_of(area->map, 1, 3), 5);
}

static void an_emptied_extent_has_no_owner(struct kunit *test)
{
	struct area *area = test->priv;

	put(area, 1, 3);
	drop(area, 0, 3);
	KUNIT_EXPECT_EQ(test, mars_map_next_of(area->map, 1, 0), 5);
	KUNIT_EXPECT_EQ(test, put(area, 1, 1), 8);
}

static void own_holes_come_before_larger_ones_of_others(struct kunit *test)
{
	struct area *area = test->priv;

	put(area, 1, 16);
	put(area, 2, 19);
	drop(area, 2, 2);
	drop(area, 17, 6);
	KUNIT_EXPECT_EQ(test, put(area, 1, 1), 2);
	KUNIT_EXPECT_EQ(test, area->placement, MARS_IN_OWN);
	KUNIT_EXPECT_EQ(test, put(area, 1, 2), 17);
	KUNIT_EXPECT_EQ(test, area->placement, MARS_IN_SHARED);
	KUNIT_EXPECT_EQ(test, mars_map_next_of(area->map, 1, 2), 2);
	KUNIT_EXPECT_EQ(test, mars_map_next_of(area->map, 2, 0), 2);
}

static void a_quarter_empty_extent_is_refilled_before_an_empty_one(struct kunit *test)
{
	struct area *area = test->priv;

	put(area, 1, 16);
	drop(area, 3, 1);
	drop(area, 10, 2);
	KUNIT_EXPECT_EQ(test, put(area, 1, 2), 11);
	KUNIT_EXPECT_EQ(test, put(area, 1, 1), 16);
}

static void an_extent_being_filled_is_shared_last(struct kunit *test)
{
	struct area *area = test->priv;

	put(area, 1, 1);
	put(area, 2, 27);
	drop(area, 12, 1);
	KUNIT_EXPECT_EQ(test, put(area, 3, 1), 12);
	KUNIT_EXPECT_EQ(test, put(area, 3, 7), 7);
	KUNIT_EXPECT_EQ(test, put(area, 3, 1), -1);
}

static void owners_that_share_a_cursor_do_not_share_an_extent(struct kunit *test)
{
	struct area *area = test->priv;

	KUNIT_EXPECT_EQ(test, put(area, 1, 1), 0);
	KUNIT_EXPECT_EQ(test, put(area, 1 + MARS_CURSORS, 1), 8);
}

static void only_emptied_extents_are_stale_and_they_merge(struct kunit *test)
{
	struct area *area = test->priv;
	unsigned int first;

	KUNIT_EXPECT_EQ(test, mars_map_stale_run(area->map, 9, &first), 0);
	put(area, 1, SLOTS);
	drop(area, 7, 18);
	drop(area, 32, 3);
	KUNIT_EXPECT_EQ(test, mars_map_stale_run(area->map, 9, &first), 2);
	KUNIT_EXPECT_EQ(test, first, 1);
	KUNIT_EXPECT_EQ(test, mars_map_stale_run(area->map, 1, &first), 1);
	KUNIT_EXPECT_EQ(test, first, 1);
	put(area, 2, 9);
	KUNIT_EXPECT_EQ(test, mars_map_stale_run(area->map, 9, &first), 1);
	KUNIT_EXPECT_EQ(test, first, 4);
}

static void under_churn_no_room_is_lost_and_every_page_is_found(struct kunit *test)
{
	struct area *area = test->priv;
	struct rnd_state dice;
	unsigned int step;

	prandom_seed_state(&dice, 1);
	for (step = 0; step < 3000; step++) {
		unsigned int slot = prandom_u32_state(&dice) % SLOTS;
		bool has_room = memchr(area->slots, 0, SLOTS);
		u16 owner = area->slots[slot];

		if (owner)
			KUNIT_ASSERT_EQ(test, mars_map_next_of(area->map, owner, slot >> SHIFT),
					slot >> SHIFT);
		/* The area fills and drains by turns. */
		if (prandom_u32_state(&dice) % 8 < (step / 300 % 2 ? 1 : 6))
			KUNIT_ASSERT_EQ(test, put(area, 1 + slot % 3, 1) >= 0, has_room);
		else if (owner)
			drop(area, slot, 1);
	}
}

static struct kunit_case cases[] = {
	KUNIT_CASE(interleaved_apps_fill_their_own_extents),
	KUNIT_CASE(an_emptied_extent_has_no_owner),
	KUNIT_CASE(own_holes_come_before_larger_ones_of_others),
	KUNIT_CASE(a_quarter_empty_extent_is_refilled_before_an_empty_one),
	KUNIT_CASE(an_extent_being_filled_is_shared_last),
	KUNIT_CASE(owners_that_share_a_cursor_do_not_share_an_extent),
	KUNIT_CASE(only_emptied_extents_are_stale_and_they_merge),
	KUNIT_CASE(under_churn_no_room_is_lost_and_every_page_is_found),
	{}
};

static struct kunit_suite suite = {
	.name = "mars-extents",
	.init = make_area,
	.exit = free_area,
	.test_cases = cases,
};

kunit_test_suite(suite);
