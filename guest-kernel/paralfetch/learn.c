// SPDX-License-Identifier: GPL-2.0-only
/*
 * Turns the log of a launch into its trace (§3.1, §4.2): each page once, in the order in which it
 * was needed, with what the caches hid from the log, and with metadata before what depends on it.
 */

#include <linux/pagemap.h>
#include <linux/sizes.h>
#include <linux/slab.h>

#include "launch.h"
#include "pageset.h"
#include "volume.h"

#define MAX_ANCESTORS		16
#define MAX_DIRECTORY_PAGES	32
#define FAULT_AROUND_PAGES	(SZ_64K >> PAGE_SHIFT)

struct learner {
	const struct pf_settings *settings;
	struct timespec64 began;
	struct pf_volumes volumes;
	struct pf_pageset read;		/* from the device */
	struct pf_pageset touched;	/* the number is 1 + when it was first touched */
	struct pf_pageset nearby;	/* in the fault-around window of a touch */
	struct pf_pageset placed;	/* in the trace; the number is 1 + what it makes @needs */
	struct pf_pageset visited;	/* page 0 of each file whose directories have been seen to */
	struct pf_list trace;
	u32 capacity;
	u32 prerequisites;
	u32 now_us;			/* of the log entry that is being placed */
	int err;			/* the first; what follows it does nothing */
};

static void place(struct learner *l, const struct pf_entry *entry)
{
	if (l->err)
		return;
	if (l->trace.count == l->capacity) {
		u32 capacity = max(2 * l->capacity, 1024U);
		struct pf_entry *entries = NULL;

		if (capacity <= PF_MAX_ENTRIES)
			entries = kvrealloc(l->trace.entries, capacity * sizeof(*entry), GFP_KERNEL);
		if (!entries) {
			l->err = -ENOMEM;
			return;
		}
		l->trace.entries = entries;
		l->capacity = capacity;
	}
	l->trace.entries[l->trace.count++] = *entry;
	l->prerequisites += pf_is_prerequisite(entry);
	l->err = pf_pageset_add(&l->placed, entry,
				1 + (pf_is_prerequisite(entry) ? l->prerequisites : 0));
}

/* Places a page of metadata unless it is there. Returns the @needs of what depends on it. */
static u32 require(struct learner *l, struct pf_entry *page)
{
	page->due_us = l->now_us;
	if (!pf_pageset_find(&l->placed, page, page->start)) {
		if (!l->settings->find_metadata)
			return 0;
		place(l, page);
		if (!pf_pageset_find(&l->read, page, page->start))
			atomic_long_inc(&pf_figures.found_metadata_blocks);
	}
	return l->err ? 0 : pf_pageset_find(&l->placed, page, page->start) - 1;
}

static u32 require_paths(struct learner *l, struct inode *inode, pgoff_t index, pgoff_t end)
{
	struct pf_entry page = { .dev = inode->i_sb->s_dev, .count = 1 };
	u32 needs = 0;

	while (index < end) {
		struct pf_path path = { .end = end };

		pf_ops_of(inode->i_sb)->find_path(inode, index, &path);
		for (unsigned int i = 0; i < path.length; i++) {
			page.kind = path.steps[i].kind;
			page.start = path.steps[i].page;
			page.block = page.kind == PF_BLOCK ? page.start : 0;
			needs = max(needs, require(l, &page));
		}
		index = path.end;
	}
	return needs;
}

static bool visit(struct learner *l, const struct inode *inode)
{
	struct pf_entry mark = {
		.kind = PF_DATA, .dev = inode->i_sb->s_dev, .ino = inode->i_ino, .count = 1
	};

	if (l->err || pf_pageset_find(&l->visited, &mark, 0))
		return false;
	l->err = pf_pageset_add(&l->visited, &mark, 1);
	return true;
}

/* Every search of a directory reads its first page. If that was not read, none of it was traced. */
static void require_directory(struct learner *l, struct inode *dir)
{
	pgoff_t pages = min_t(loff_t, DIV_ROUND_UP(i_size_read(dir), PAGE_SIZE), MAX_DIRECTORY_PAGES);
	u32 needs = require_paths(l, dir, 0, 1);

	for (pgoff_t index = 0; index < pages; index++) {
		struct pf_entry page = { .dev = dir->i_sb->s_dev, .count = 1 };

		if (!pf_ops_of(dir->i_sb)->locate_directory(dir, index, &page) ||
		    pf_pageset_find(&l->read, &page, page.start))
			return;
		page.needs = page.kind == PF_DATA ? needs : 0;
		require(l, &page);
	}
}

/* A file that another process holds open pins the dentries above it, which hides their blocks. */
static void require_ancestors(struct learner *l, struct inode *inode)
{
	struct dentry *chain[1 + MAX_ANCESTORS];
	unsigned int depth = 0;

	chain[0] = visit(l, inode) ? d_find_alias(inode) : NULL;
	if (!chain[0])
		return;
	while (depth < MAX_ANCESTORS && !IS_ROOT(chain[depth])) {
		struct dentry *parent = dget_parent(chain[depth]);

		if (!visit(l, d_inode(parent))) {
			dput(parent);
			break;
		}
		chain[++depth] = parent;
	}
	for (; depth; depth--) {
		require_directory(l, d_inode(chain[depth]));
		dput(chain[depth]);
	}
	dput(chain[0]);
}

/* A file that the launch itself changes will be different each time, and that is no news. */
static bool is_volatile(const struct learner *l, const struct inode *inode)
{
	struct timespec64 changed = inode_get_ctime(inode), now;

	ktime_get_real_ts64(&now);
	return S_ISDIR(inode->i_mode) || (timespec64_compare(&l->began, &changed) <= 0 &&
					  timespec64_compare(&changed, &now) <= 0);
}

static bool is_cached(struct inode *inode, pgoff_t index)
{
	void *folio = xa_load(&inode->i_mapping->i_pages, index);

	return folio && !xa_is_value(folio);
}

enum page_fate { LEFT_OUT, USED, NEARBY, UNUSED };

/* @inode is NULL for metadata. */
static enum page_fate fate_of(struct learner *l, const struct pf_entry *logged, u64 page,
			      struct inode *inode)
{
	if (pf_pageset_find(&l->placed, logged, page))
		return LEFT_OUT;
	if (logged->flags & PF_TOUCH &&
	    (pf_pageset_find(&l->read, logged, page) || !is_cached(inode, page)))
		return LEFT_OUT;
	if (!inode || !S_ISREG(inode->i_mode) || !l->settings->trace_faults ||
	    pf_pageset_find(&l->touched, logged, page))
		return USED;
	return pf_pageset_find(&l->nearby, logged, page) ? NEARBY : UNUSED;
}

/* Metadata and directories have no touches, and are due when they were read. */
static u32 first_use_us(struct learner *l, const struct pf_entry *run)
{
	u32 first = PF_NEVER_DUE;

	for (u32 i = 0; i < run->count; i++) {
		unsigned long touched = pf_pageset_find(&l->touched, run, run->start + i);

		first = min_t(u32, first, touched ? touched - 1 : l->now_us);
	}
	return first;
}

/* Places the pages of a logged range that are new, in one entry for each run of the same fate. */
static void place_range(struct learner *l, const struct pf_entry *logged, struct inode *inode)
{
	u64 end = logged->start + logged->count;
	struct pf_entry run = *logged;
	u32 continues = 0;

	for (; run.start < end; run.start += run.count) {
		enum page_fate fate = fate_of(l, logged, run.start, inode);

		run.count = 1;
		while (run.start + run.count < end &&
		       fate_of(l, logged, run.start + run.count, inode) == fate)
			run.count++;
		if (fate == LEFT_OUT)
			continue;
		if (inode && !continues) {
			require_ancestors(l, inode);
			run.needs = require_paths(l, inode, run.start, end);
			run.stamp = is_volatile(l, inode) ? 0 : pf_file_stamp(inode);
		}
		run.block = logged->block ? logged->block + run.start - logged->start : 0;
		run.flags = continues | (fate == UNUSED ? PF_UNUSED : 0) |
			    (fate == NEARBY ? PF_NEARBY : 0);
		run.due_us = fate == USED ? first_use_us(l, &run) : PF_NEVER_DUE;
		place(l, &run);
		continues = PF_CONTINUES;
		if (logged->flags & PF_TOUCH)
			atomic_long_add(run.count, &pf_figures.found_cached_pages);
	}
}

/* What the paper logs for a fault (§4.2): the aligned window that fault-around maps. */
static struct pf_entry with_fault_around(struct pf_entry logged)
{
	if (logged.flags & PF_MAPPED) {
		logged.start = ALIGN_DOWN(logged.start, FAULT_AROUND_PAGES);
		logged.count = FAULT_AROUND_PAGES;
	}
	return logged;
}

static int note_logged(struct learner *l, const struct pf_entry *logged)
{
	struct pf_entry window = with_fault_around(*logged);

	if (!(logged->flags & PF_TOUCH))
		return pf_pageset_add(&l->read, logged, 1);
	return pf_pageset_add(&l->touched, logged, 1UL + logged->due_us) ?:
	       pf_pageset_add(&l->nearby, &window, 1);
}

static void place_logged(struct learner *l, const struct pf_entry *logged)
{
	struct super_block *sb = pf_volume_get(&l->volumes, logged->dev);
	struct inode *inode;

	if (!sb)
		return;
	l->now_us = logged->due_us;
	if (logged->kind != PF_DATA) {
		place_range(l, logged, NULL);
		return;
	}
	inode = pf_file_get(sb, logged->ino);
	/* What the app wrote and then read back was never on the device. */
	if (inode && pf_file_is_readable(inode) &&
	    !(logged->flags & PF_TOUCH && is_volatile(l, inode)))
		place_range(l, logged, inode);
	iput(inode);
}

/* A plan has one set of thresholds: those for the device that most of it is on. */
static void observe_busiest_device(const struct learner *l, struct pf_header *header)
{
	struct super_block *busiest = NULL;
	u64 most = 0;

	for (unsigned int v = 0; v < l->volumes.count; v++) {
		u64 pages = 0;

		for (u32 i = 0; i < l->trace.count; i++)
			if (l->trace.entries[i].dev == l->volumes.held[v]->s_dev)
				pages += l->trace.entries[i].count;
		if (pages > most) {
			most = pages;
			busiest = l->volumes.held[v];
		}
	}
	if (busiest)
		header->device = pf_observe_device(busiest->s_bdev);
}

/* Fills in @plan's trace, volumes and device from the closed log of a launch. */
int pf_learn(struct pf_launch *launch, struct timespec64 began, struct pf_plan *plan)
{
	struct learner l = { .settings = &launch->settings, .began = began };
	struct pf_pageset *sets[] = { &l.read, &l.touched, &l.nearby, &l.placed, &l.visited };

	for (size_t i = 0; i < ARRAY_SIZE(sets); i++)
		pf_pageset_init(sets[i]);

	/* Backwards, so that a page's first touch is the one that is kept. */
	for (u32 i = launch->log_length; i && !l.err; i--) {
		l.err = note_logged(&l, genradix_ptr(&launch->log, i - 1));
		cond_resched();
	}
	for (u32 i = 0; i < launch->log_length && !l.err; i++) {
		struct pf_entry logged = with_fault_around(*genradix_ptr(&launch->log, i));

		place_logged(&l, &logged);
		cond_resched();
	}
	plan->trace = l.trace;
	pf_volumes_describe(&l.volumes, &plan->header);
	observe_busiest_device(&l, &plan->header);

	pf_volumes_put(&l.volumes);
	for (size_t i = 0; i < ARRAY_SIZE(sets); i++)
		pf_pageset_free(sets[i]);
	return l.err;
}
