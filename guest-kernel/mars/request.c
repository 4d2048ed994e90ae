// SPDX-License-Identifier: GPL-2.0-only
/*
 * Large reads from a swap area. The block layer merges only adjacent pages, so a half-empty extent
 * would fall into many small requests; here short gaps are read too, into a page that nobody uses.
 */
#include <linux/bio.h>
#include <linux/blkdev.h>
#include <linux/pagemap.h>
#include <linux/slab.h>
#include <linux/swap.h>
#include <linux/zswap.h>

#include "../swap.h"
#include "core.h"

/* Each vector is one page. A folio stays locked, and so in the swap cache, until it is read. */
struct mars_request {
	struct work_struct retry;
	struct bio bio;
	struct bio_vec vectors[];
};

static struct page *gap_page;
static atomic_t pages_in_flight;
static DECLARE_WAIT_QUEUE_HEAD(request_done);

static void free_request(struct mars_request *request)
{
	atomic_sub(request->bio.bi_vcnt, &pages_in_flight);
	wake_up(&request_done);
	bio_uninit(&request->bio);
	kfree(request);
}

/* One unreadable sector, which may even lie in a gap, must not cost the app every page. */
static void read_singly(struct work_struct *work)
{
	struct mars_request *request = container_of(work, struct mars_request, retry);
	unsigned int i;

	for (i = 0; i < request->bio.bi_vcnt; i++)
		if (request->vectors[i].bv_page != gap_page)
			swap_read_folio(page_folio(request->vectors[i].bv_page), NULL);
	free_request(request);
}

static void end_request(struct bio *bio)
{
	struct mars_request *request = container_of(bio, struct mars_request, bio);
	unsigned int i;

	if (bio->bi_status) {
		atomic_long_inc(&mars_counters.read_errors);
		INIT_WORK(&request->retry, read_singly);
		queue_work(system_unbound_wq, &request->retry);
		return;
	}
	for (i = 0; i < bio->bi_vcnt; i++)
		if (request->vectors[i].bv_page != gap_page)
			folio_end_read(page_folio(request->vectors[i].bv_page), true);
	free_request(request);
}

/* Not from the shared bio pool: it is held while pages are allocated, and swap-out needs that. */
static struct mars_request *start_request(struct block_device *device, sector_t sector)
{
	unsigned int most = min(bdev_max_segments(device),
				queue_max_sectors(bdev_get_queue(device)) >> PAGE_SECTORS_SHIFT);
	unsigned int pages = clamp(most, 1U, BIO_MAX_VECS);
	struct mars_request *request;

	request = kmalloc(struct_size(request, vectors, pages),
			  GFP_NOIO | __GFP_NORETRY | __GFP_NOWARN);
	if (!request)
		return NULL;
	bio_init(&request->bio, device, request->vectors, pages, REQ_OP_READ);
	request->bio.bi_iter.bi_sector = sector;
	request->bio.bi_end_io = end_request;
	return request;
}

/* Extends the request up to @sector, if that is near and leaves room for a page. */
static bool reach(struct bio *bio, sector_t sector)
{
	sector_t most = (sector_t)READ_ONCE(mars_settings.gap_kb) << (10 - SECTOR_SHIFT);
	sector_t end = bio_end_sector(bio);
	unsigned int gap;

	if (sector < end || sector - end > most)
		return false;
	gap = (sector - end) >> PAGE_SECTORS_SHIFT;
	if (bio->bi_vcnt + gap >= bio->bi_max_vecs)
		return false;
	atomic_long_add(gap, &mars_counters.gap_pages_read);
	while (gap--)
		__bio_add_page(bio, gap_page, PAGE_SIZE, 0);
	return true;
}

void mars_request_add(struct mars_request **request, struct swap_info_struct *si,
		      struct folio *folio)
{
	sector_t sector = swap_folio_sector(folio);

	/* The flash does not have a page that is all zeros, or that zswap has kept. */
	if (test_bit(swp_offset(folio->swap), si->zeromap) || !zswap_never_enabled()) {
		swap_read_folio(folio, NULL);
		return;
	}
	if (*request && !reach(&(*request)->bio, sector))
		mars_request_submit(request);
	if (!*request)
		*request = start_request(si->bdev, sector);
	if (!*request) {
		swap_read_folio(folio, NULL);
		return;
	}
	__bio_add_page(&(*request)->bio, &folio->page, PAGE_SIZE, 0);
	count_vm_event(PSWPIN);
}

void mars_request_submit(struct mars_request **request)
{
	if (!*request)
		return;
	atomic_long_inc(&mars_counters.read_requests);
	atomic_add((*request)->bio.bi_vcnt, &pages_in_flight);
	submit_bio(&(*request)->bio);
	*request = NULL;
}

void mars_wait_for_requests(unsigned int pages_left)
{
	wait_event(request_done, atomic_read(&pages_in_flight) <= pages_left);
}

int __init mars_request_init(void)
{
	gap_page = alloc_page(GFP_KERNEL);
	return gap_page ? 0 : -ENOMEM;
}
