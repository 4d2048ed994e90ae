// SPDX-License-Identifier: GPL-2.0-only
/* Observes a device: whether it queues commands (§4.2), and how fast it reads. */

#include <linux/blkdev.h>
#include <linux/major.h>
#include <linux/mmc/card.h>
#include <linux/sizes.h>

#include "volume.h"

#define LARGE_READ	SZ_512K
#define SAMPLES		3

static u32 queue_depth_of(struct block_device *bdev)
{
	struct device *parent = disk_to_dev(bdev->bd_disk)->parent;

	/* The MMC driver offers the block layer 64 tags even for a card without a queue. */
	if (bdev->bd_disk->major == MMC_BLOCK_MAJOR && parent->bus) {
		struct mmc_card *card = container_of(parent, struct mmc_card, dev);

		return card->ext_csd.cmdq_en ? card->ext_csd.cmdq_depth : 1;
	}
	return blk_queue_depth(bdev_get_queue(bdev));
}

/* The quickest of a few reads, so that waking up and others' requests do not count; 0 on error. */
static u64 time_reads_ns(struct block_device *bdev, struct folio *buffer, size_t size, u64 from)
{
	u64 quickest = U64_MAX;

	for (int sample = 0; sample < SAMPLES; sample++) {
		u64 start = ktime_get_ns();
		struct bio_vec vector;
		struct bio bio;
		int err;

		bio_init(&bio, bdev, &vector, 1, REQ_OP_READ);
		bio.bi_iter.bi_sector = (from + sample * LARGE_READ) >> SECTOR_SHIFT;
		bio_add_folio_nofail(&bio, buffer, size, 0);
		err = submit_bio_wait(&bio);
		bio_uninit(&bio);
		if (err)
			return 0;
		quickest = min(quickest, ktime_get_ns() - start);
	}
	return quickest;
}

/* Reads the first 3 MiB, which a file system fills with its tables. */
struct pf_device pf_observe_device(struct block_device *bdev)
{
	struct pf_device device = { .queue_depth = queue_depth_of(bdev) };
	struct folio *buffer;
	u64 small_ns, large_ns;

	if (bdev_nr_bytes(bdev) < 2 * SAMPLES * LARGE_READ)
		return device;
	buffer = folio_alloc(GFP_KERNEL | __GFP_NOWARN, get_order(LARGE_READ));
	if (!buffer)
		return device;
	small_ns = time_reads_ns(bdev, buffer, PAGE_SIZE, 0);
	large_ns = time_reads_ns(bdev, buffer, LARGE_READ, SAMPLES * LARGE_READ);
	folio_put(buffer);

	if (small_ns && large_ns > small_ns) {
		device.latency_us = DIV_ROUND_UP(small_ns, NSEC_PER_USEC);
		device.kb_per_ms = (LARGE_READ - PAGE_SIZE) / SZ_1K * NSEC_PER_MSEC /
				   (large_ns - small_ns);
	}
	return device;
}
