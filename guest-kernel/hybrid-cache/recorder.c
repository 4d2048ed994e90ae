// SPDX-License-Identifier: GPL-2.0-only
/*
 * Records the requests for pages of regular files, with or without the policy.
 * A tracepoint would cost the traced run far more, in making text of each.
 */
#include <linux/fs.h>
#include <linux/hybrid_cache.h>
#include <linux/jhash.h>
#include <linux/vmalloc.h>

#include "hybrid-cache.h"

#define RECORD_WRITE		BIT_ULL(0)
#define RECORD_FOREGROUND	BIT_ULL(1)
#define RECORD_INDEX_SHIFT	2
#define RECORD_FILE_SHIFT	32

static struct {
	spinlock_t lock;	/* guards the rest against hc_record() */
	u64 *records;
	unsigned long capacity;	/* 0 while it is not recording */
	unsigned long count;
	unsigned long lost;
} recorder = {
	.lock = __SPIN_LOCK_UNLOCKED(recorder.lock),
};

/*
 * Returns false unless the folio is a regular file's. The generation tells a
 * file from an earlier one with the same number.
 */
static bool hash_file(struct folio *folio, u32 *hash)
{
	struct address_space *mapping;
	struct inode *inode;
	bool regular;

	/* The folio is not locked, so only RCU keeps its inode. */
	rcu_read_lock();
	mapping = READ_ONCE(folio->mapping);
	inode = mapping ? mapping->host : NULL;
	regular = inode && S_ISREG(inode->i_mode);
	if (regular)
		*hash = jhash_3words(inode->i_sb->s_dev, inode->i_ino,
				     inode->i_generation, 0);
	rcu_read_unlock();
	return regular;
}

void hc_record(struct folio *folio, struct hc_request request)
{
	unsigned long flags;
	u64 record;
	u32 file;

	if (!READ_ONCE(recorder.capacity) || !hash_file(folio, &file))
		return;
	record = (u64)file << RECORD_FILE_SHIFT |
		 (u32)(folio->index << RECORD_INDEX_SHIFT) |
		 (request.foreground ? RECORD_FOREGROUND : 0) |
		 (request.write ? RECORD_WRITE : 0);

	spin_lock_irqsave(&recorder.lock, flags);
	if (recorder.count < recorder.capacity)
		recorder.records[recorder.count++] = record;
	else if (recorder.capacity)
		recorder.lost++;
	spin_unlock_irqrestore(&recorder.lock, flags);
}

int hc_recorder_start(unsigned long capacity)
{
	u64 *records;

	if (recorder.capacity)
		return -EBUSY;
	if (capacity > totalram_pages() / 2 * (PAGE_SIZE / sizeof(*records)))
		return -ERANGE;
	records = vmalloc_array(capacity, sizeof(*records));
	if (!records)
		return -ENOMEM;

	spin_lock_irq(&recorder.lock);
	swap(recorder.records, records);
	recorder.count = 0;
	recorder.lost = 0;
	WRITE_ONCE(recorder.capacity, capacity);
	spin_unlock_irq(&recorder.lock);
	vfree(records);
	static_branch_inc(&hybrid_cache_watching);
	return 0;
}

void hc_recorder_stop(void)
{
	if (!recorder.capacity)
		return;
	static_branch_dec(&hybrid_cache_watching);
	spin_lock_irq(&recorder.lock);
	WRITE_ONCE(recorder.capacity, 0);
	spin_unlock_irq(&recorder.lock);
}

unsigned long hc_recorder_capacity(void)
{
	return recorder.capacity;
}

unsigned long hc_recorder_lost(void)
{
	return READ_ONCE(recorder.lost);
}

ssize_t hc_recorder_read(char *buffer, loff_t offset, size_t size)
{
	if (recorder.capacity)
		return -EBUSY;
	return memory_read_from_buffer(buffer, size, &offset, recorder.records,
				       recorder.count * sizeof(*recorder.records));
}
