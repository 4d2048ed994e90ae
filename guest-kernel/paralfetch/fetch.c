// SPDX-License-Identifier: GPL-2.0-only
/*
 * The prefetch thread's work (§4.3). Every read goes through the caches, by the file system's own
 * routines, so a wrong plan can waste time but cannot give anyone wrong data.
 */

#include <linux/blkdev.h>
#include <linux/memcontrol.h>
#include <linux/pagemap.h>
#include <linux/pagevec.h>
#include <linux/sched/mm.h>
#include <linux/sizes.h>
#include <linux/slab.h>
#include <trace/events/paralfetch.h>

#include "launch.h"
#include "volume.h"

/* More requests than a block queue takes. */
#define MAX_FLIGHTS	512
#define MAX_FLIGHT_SIZE	SZ_2M
#define BRIDGE_SIZE	(PF_MAX_BRIDGE_KB * SZ_1K)

/* Data that has been asked for. */
struct flight {
	struct inode *inode;
	pgoff_t start;
	u32 count;
	u32 bytes;		/* with the metadata since the flight before */
};

struct fetcher {
	struct pf_volumes volumes;
	struct pf_outcome *outcome;
	u64 window;		/* the bytes that may be in flight */
	u64 asked, landed;	/* bytes, counted as in bytes_read() */
	u64 bridged;
	struct folio *scratch;	/* takes what is read across gaps */
	unsigned int oldest, next;
	struct flight flights[MAX_FLIGHTS];
};

static u64 bytes_read(void)
{
	return current->ioac.read_bytes;
}

static void land_oldest(struct fetcher *f)
{
	struct flight *flight = &f->flights[f->oldest++ % MAX_FLIGHTS];
	pgoff_t index = flight->start, last = flight->start + flight->count - 1;
	struct folio_batch batch;

	folio_batch_init(&batch);
	while (filemap_get_folios(flight->inode->i_mapping, &index, last, &batch)) {
		for (unsigned int i = 0; i < folio_batch_count(&batch); i++)
			if (!folio_test_uptodate(batch.folios[i]))
				folio_wait_locked(batch.folios[i]);
		folio_batch_release(&batch);
	}
	f->landed += flight->bytes;
	iput(flight->inode);
}

/*
 * The I/O scheduler sorts what it holds by address, and the app's own reads queue up behind it.
 * The window keeps that backlog short, so that pages arrive in the planned order.
 */
static void wait_for_window(struct fetcher *f)
{
	while (f->oldest != f->next && f->asked - f->landed >= f->window)
		land_oldest(f);
}

static void read_pages_ahead(struct fetcher *f, struct inode *inode, pgoff_t start, u32 count)
{
	struct file_ra_state unused = {};
	DEFINE_READAHEAD(request, NULL, &unused, inode->i_mapping, start);
	u64 before;

	if (f->next - f->oldest == MAX_FLIGHTS)
		land_oldest(f);
	before = bytes_read();
	page_cache_ra_unbounded(&request, count, 0);
	if (bytes_read() == before)
		return;
	ihold(inode);
	f->flights[f->next++ % MAX_FLIGHTS] =
		(struct flight){ inode, start, count, bytes_read() - f->asked };
	f->asked = bytes_read();
}

static void fetch_data(struct fetcher *f, struct super_block *sb, const struct pf_entry *entry)
{
	u32 step = clamp_t(u64, f->window / 2, PAGE_SIZE, MAX_FLIGHT_SIZE) >> PAGE_SHIFT;
	struct inode *inode = pf_file_get(sb, entry->ino);

	if (entry->stamp && (!inode || pf_file_stamp(inode) != entry->stamp)) {
		f->outcome->changed_files++;
	} else if (inode && pf_file_is_readable(inode)) {
		u64 end = min_t(u64, entry->start + entry->count,
				DIV_ROUND_UP(i_size_read(inode), PAGE_SIZE));

		for (u64 start = entry->start; start < end; start += step) {
			/* To wait would send off the request that this entry is to join. */
			if (start != entry->start || !(entry->flags & PF_JOINS))
				wait_for_window(f);
			read_pages_ahead(f, inode, start, min_t(u64, step, end - start));
		}
	}
	iput(inode);
}

static void end_bridge(struct bio *bio)
{
	folio_put(bio->bi_private);
	bio_put(bio);
}

/* Reads what lies between two entries, to be thrown away, so that all three make one request. */
static void bridge_gap(struct fetcher *f, struct block_device *bdev, const struct pf_entry *first,
		       const struct pf_entry *second)
{
	u64 pages = pf_gap(first, second);
	struct bio *bio;

	if (!pages || pages > BRIDGE_SIZE >> PAGE_SHIFT || second->block < pages ||
	    second->block > bdev_nr_bytes(bdev) >> PAGE_SHIFT)
		return;
	if (!f->scratch)
		f->scratch = folio_alloc(GFP_NOWAIT, get_order(BRIDGE_SIZE));
	if (!f->scratch)
		return;

	bio = bio_alloc(bdev, 1, REQ_OP_READ | REQ_RAHEAD, GFP_NOIO);
	bio->bi_iter.bi_sector = (second->block - pages) << PAGE_SECTORS_SHIFT;
	bio_add_folio_nofail(bio, f->scratch, pages << PAGE_SHIFT, 0);
	folio_get(f->scratch);
	bio->bi_private = f->scratch;
	bio->bi_end_io = end_bridge;
	submit_bio(bio);
	f->bridged += pages << PAGE_SHIFT;
}

static void fetch_all(struct fetcher *f, struct pf_launch *launch, const struct pf_list *schedule)
{
	u64 before = bytes_read();
	struct blk_plug plug;

	blk_start_plug(&plug);
	for (u32 i = 0; i < schedule->count && !completion_done(&launch->ended); i++) {
		const struct pf_entry *entry = &schedule->entries[i];
		struct super_block *sb = pf_volume_get(&f->volumes, entry->dev);

		if (!sb)
			continue;
		trace_paralfetch_fetch(entry->dev, entry->ino, entry->start, entry->count);
		f->outcome->planned_bytes += (u64)entry->count << PAGE_SHIFT;
		/* The plug is for runs of metadata and for clusters; the app may be waiting. */
		if (i && entry[-1].kind == PF_DATA && !(entry->flags & PF_JOINS))
			blk_flush_plug(&plug, false);
		if (i && entry->flags & PF_JOINS && bytes_read() != before)
			bridge_gap(f, sb->s_bdev, entry - 1, entry);

		before = bytes_read();
		if (entry->kind == PF_DATA)
			fetch_data(f, sb, entry);
		else
			pf_ops_of(sb)->read_metadata(sb, entry);
		cond_resched();
	}
	blk_finish_plug(&plug);
	while (f->oldest != f->next)
		land_oldest(f);
}

/* Returns once the data has arrived; with -ESTALE if the plan is for other file systems. */
int pf_fetch(struct pf_launch *launch, const struct pf_plan *plan, struct pf_outcome *outcome)
{
	u32 window_kb = pf_choose_window_kb(&launch->settings.tuning, &plan->header.device);
	struct fetcher *f __free(kvfree) = kvzalloc(sizeof(*f), GFP_KERNEL);
	u64 before = bytes_read();
	struct mem_cgroup *memcg;
	bool matches;

	if (!f)
		return -ENOMEM;
	atomic_long_set(&pf_figures.window_kb, window_kb);
	f->outcome = outcome;
	f->window = window_kb ? (u64)window_kb * SZ_1K : U64_MAX;
	f->asked = before;
	f->landed = before;

	matches = pf_volumes_match(&f->volumes, &plan->header);
	if (matches) {
		/* The pages are charged to the app, as if it had read them. */
		memcg = set_active_memcg(launch->memcg);
		fetch_all(f, launch, &plan->schedule);
		set_active_memcg(memcg);
	}
	pf_volumes_put(&f->volumes);
	if (f->scratch)
		folio_put(f->scratch);
	atomic_long_add(f->bridged, &pf_figures.bridged_bytes);
	outcome->read_bytes = bytes_read() - before - f->bridged;
	return matches ? 0 : -ESTALE;
}
