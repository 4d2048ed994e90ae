// SPDX-License-Identifier: GPL-2.0-only
/* A stored plan comes back as it was, or is refused. */

#include <linux/file.h>
#include <linux/shmem_fs.h>

#include "entries.h"

KUNIT_DEFINE_ACTION_WRAPPER(close_file, fput, struct file *);

static struct file *stored(struct kunit *test, struct pf_plan *plan)
{
	struct file *file = shmem_kernel_file_setup("plan", 0, VM_NORESERVE);

	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, file);
	KUNIT_ASSERT_EQ(test, kunit_add_action_or_reset(test, close_file, file), 0);
	plan->header.order.merge_distance = 8;
	KUNIT_ASSERT_EQ(test, pf_schedule(&plan->trace, &plan->header.order, &plan->schedule), 0);
	KUNIT_ASSERT_EQ(test, pf_plan_write(file, plan), 0);
	return file;
}

static struct pf_plan *small_plan(struct kunit *test)
{
	return plan_of(test, LIST(BLOCK(10, 1), DATA(12, 0, 4, .stamp = 7), DATA(12, 4, 4)));
}

static int read_plan(struct file *file, struct pf_plan *plan)
{
	return pf_plan_read_schedule(file, plan) ?: pf_plan_read_trace(file, plan);
}

static void flip_bits(struct kunit *test, struct file *file, loff_t offset, u8 bits)
{
	loff_t position = offset;
	u8 byte;

	KUNIT_ASSERT_EQ(test, kernel_read(file, &byte, 1, &position), 1);
	byte ^= bits;
	KUNIT_ASSERT_EQ(test, kernel_write(file, &byte, 1, &offset), 1);
}

static void plan_comes_back_as_it_was(struct kunit *test)
{
	struct pf_plan *plan = small_plan(test), *copy = plan_of(test, NO_ENTRIES);
	size_t size = sizeof(struct pf_entry);

	KUNIT_ASSERT_EQ(test, read_plan(stored(test, plan), copy), 0);
	KUNIT_EXPECT_MEMEQ(test, &copy->header, &plan->header, sizeof(plan->header));
	KUNIT_ASSERT_EQ(test, copy->schedule.count, 2);
	KUNIT_EXPECT_MEMEQ(test, copy->schedule.entries, plan->schedule.entries, 2 * size);
	KUNIT_ASSERT_EQ(test, copy->trace.count, 3);
	KUNIT_EXPECT_MEMEQ(test, copy->trace.entries, plan->trace.entries, 3 * size);
}

static void launch_without_reads_has_a_plan_too(struct kunit *test)
{
	struct pf_plan *copy = small_plan(test);

	KUNIT_ASSERT_EQ(test, read_plan(stored(test, plan_of(test, NO_ENTRIES)), copy), 0);
	KUNIT_EXPECT_EQ(test, copy->trace.count, 0);
}

static void every_damaged_byte_is_noticed(struct kunit *test)
{
	struct pf_plan *copy = plan_of(test, NO_ENTRIES);
	struct file *file = stored(test, small_plan(test));

	for (loff_t offset = 0; offset < i_size_read(file_inode(file)); offset++) {
		flip_bits(test, file, offset, BIT(offset % 8));
		KUNIT_EXPECT_LT_MSG(test, read_plan(file, copy), 0, "byte %lld", offset);
		flip_bits(test, file, offset, BIT(offset % 8));
	}
	KUNIT_EXPECT_EQ(test, read_plan(file, copy), 0);
}

static void every_truncation_is_noticed(struct kunit *test)
{
	struct pf_plan *copy = plan_of(test, NO_ENTRIES);
	struct file *file = stored(test, small_plan(test));

	for (loff_t size = i_size_read(file_inode(file)) - 1; size >= 0; size--) {
		i_size_write(file_inode(file), size);
		KUNIT_EXPECT_EQ(test, pf_plan_read_schedule(file, copy), size ? -EBADMSG : -ENOENT);
	}
}

static void newer_version_is_told_from_damage(struct kunit *test)
{
	struct file *file = stored(test, small_plan(test));

	flip_bits(test, file, offsetof(struct pf_header, version), 0x40);
	KUNIT_EXPECT_EQ(test, read_plan(file, plan_of(test, NO_ENTRIES)), -EPROTONOSUPPORT);
}

static void senseless_entry_is_refused_despite_its_checksum(struct kunit *test)
{
	const struct pf_entry senseless[] = {
		META(PF_NR_KINDS, 0, 1), BLOCK(0, 0), BLOCK(U64_MAX, 2), DATA(0, 0, 1),
	};

	for (size_t i = 0; i < ARRAY_SIZE(senseless); i++) {
		struct file *file = stored(test, plan_of(test, LIST(senseless[i])));

		KUNIT_EXPECT_EQ(test, read_plan(file, plan_of(test, NO_ENTRIES)), -EBADMSG);
	}
}

static struct kunit_case cases[] = {
	KUNIT_CASE(plan_comes_back_as_it_was),
	KUNIT_CASE(launch_without_reads_has_a_plan_too),
	KUNIT_CASE(every_damaged_byte_is_noticed),
	KUNIT_CASE(every_truncation_is_noticed),
	KUNIT_CASE(newer_version_is_told_from_damage),
	KUNIT_CASE(senseless_entry_is_refused_despite_its_checksum),
	{}
};

static struct kunit_suite suite = { .name = "paralfetch-plan", .test_cases = cases };
kunit_test_suite(suite);
