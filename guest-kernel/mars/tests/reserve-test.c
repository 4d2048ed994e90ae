// SPDX-License-Identifier: GPL-2.0-only
#include <kunit/test.h>

#include "../core.h"

static void raises_all_but_the_minimum_and_restores_them(struct kunit *test)
{
	const unsigned long stock[NR_WMARK] = { 100, 125, 150, 175 };
	const unsigned long raised[NR_WMARK] = { 100, 1125, 1150, 1175 };
	unsigned long watermarks[NR_WMARK];

	memcpy(watermarks, stock, sizeof(stock));
	mars_raise_watermarks(watermarks, 400);
	mars_raise_watermarks(watermarks, 1000);
	KUNIT_EXPECT_MEMEQ(test, watermarks, raised, sizeof(raised));
	mars_raise_watermarks(watermarks, 0);
	KUNIT_EXPECT_MEMEQ(test, watermarks, stock, sizeof(stock));
}

/* What the arithmetic relies on. */
static void stock_watermarks_are_evenly_spaced(struct kunit *test)
{
	unsigned long watermarks[NR_WMARK];
	struct zone *zone;

	for_each_populated_zone(zone) {
		memcpy(watermarks, zone->_watermark, sizeof(watermarks));
		mars_raise_watermarks(watermarks, 0);
		KUNIT_EXPECT_MEMEQ(test, watermarks, zone->_watermark, sizeof(watermarks));
	}
}

static struct kunit_case cases[] = {
	KUNIT_CASE(raises_all_but_the_minimum_and_restores_them),
	KUNIT_CASE(stock_watermarks_are_evenly_spaced),
	{}
};

static struct kunit_suite suite = { .name = "mars-reserve", .test_cases = cases };
kunit_test_suite(suite);
