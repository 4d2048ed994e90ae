// SPDX-License-Identifier: GPL-2.0-only
/*
 * Offline profiling (sections 4.1 and 4.2): counts in how many switches each page is touched. The
 * file pages that are touched often become the candidate table. Anonymous pages are counted only
 * to report how much of the footprint repeats.
 */
#include <linux/bitfield.h>
#include <linux/pagemap.h>
#include <linux/slab.h>

#include "access.h"
#include "profile.h"

/* A tally maps a page to these two fields. */
#define TALLY_SWITCHES GENMASK(7, 0)
#define TALLY_LAST_SWITCH GENMASK(15, 8)

struct profiled_file {
	struct list_head link;
	struct path path;
	struct xarray tally;
};

struct asap_profile {
	struct list_head files;
	struct xarray anon_tally;
	unsigned int nr_files;
	unsigned int nr_switches;
};

/* Switches are numbered from 1. A page counts once in each, however often it is touched. */
void asap_tally_touch(struct xarray *tally, unsigned long page, unsigned int switch_number)
{
	unsigned long value = xa_to_value(xa_load(tally, page));

	if (FIELD_GET(TALLY_LAST_SWITCH, value) == switch_number)
		return;
	value = FIELD_PREP(TALLY_LAST_SWITCH, switch_number) | ((value & TALLY_SWITCHES) + 1);
	xa_store(tally, page, xa_mk_value(value), GFP_KERNEL | __GFP_NOWARN);
}

/* Adds to @footprint, and to @repeated if given, the pages touched in over @threshold switches. */
int asap_tally_summarize(struct xarray *tally, unsigned int threshold,
			 struct asap_footprint *footprint, struct asap_extents *repeated)
{
	unsigned long page;
	void *entry;

	xa_for_each(tally, page, entry) {
		footprint->touched++;
		if (FIELD_GET(TALLY_SWITCHES, xa_to_value(entry)) <= threshold)
			continue;
		footprint->repeated++;
		if (repeated && asap_extents_add(repeated, page, page + 1, 0))
			return -ENOMEM;
	}
	return 0;
}

struct asap_profile *asap_profile_create(void)
{
	struct asap_profile *profile = kzalloc(sizeof(*profile), GFP_KERNEL);

	if (profile) {
		INIT_LIST_HEAD(&profile->files);
		xa_init(&profile->anon_tally);
	}
	return profile;
}

static struct profiled_file *find_or_add_file(struct asap_profile *profile, const struct path *path)
{
	struct profiled_file *file;

	list_for_each_entry(file, &profile->files, link) {
		if (d_inode(file->path.dentry) == d_inode(path->dentry)) {
			list_move(&file->link, &profile->files);
			return file;
		}
	}
	file = profile->nr_files < ASAP_MAX_FILES ? kmalloc(sizeof(*file), GFP_KERNEL) : NULL;
	if (file) {
		file->path = *path;
		path_get(path);
		xa_init(&file->tally);
		list_add(&file->link, &profile->files);
		profile->nr_files++;
	}
	return file;
}

static void touch_file(struct asap_profile *profile, const struct path *path, pgoff_t start,
		       pgoff_t end)
{
	struct profiled_file *file = find_or_add_file(profile, path);

	for (; file && start < min_t(pgoff_t, end, ASAP_PAGE_LIMIT); start++)
		asap_tally_touch(&file->tally, start, profile->nr_switches);
}

static void touch_mapped(const struct asap_touch *touch, void *context)
{
	struct file *file = touch->vma->vm_file;
	struct asap_profile *profile = context;

	if (touch->is_anon) {
		asap_tally_touch(&profile->anon_tally, touch->address >> PAGE_SHIFT,
				 profile->nr_switches);
	} else if (file && asap_can_prepage(file)) {
		pgoff_t index = linear_page_index(touch->vma, touch->address);

		touch_file(profile, &file->f_path, index, index + 1);
	}
}

/* Counts the switch that has just ended. Returns how many have been counted. */
unsigned int asap_profile_add_switch(struct asap_profile *profile, struct mm_struct *mm,
				     const struct asap_log *log)
{
	const struct asap_file_access *access;
	unsigned int i;

	profile->nr_switches++;
	asap_access_read_all(mm, touch_mapped, profile);
	/* The log adds read and write calls, and pages that were unmapped again. */
	for (access = log->files; access < log->files + log->nr_files; access++)
		touch_file(profile, &access->path, access->pages.start, access->pages.end);
	for (i = 0; i < log->nr_anon; i++)
		asap_tally_touch(&profile->anon_tally, log->anon[i].vpn, profile->nr_switches);
	return profile->nr_switches;
}

/* Replaces @table. A file that cannot be opened, or for which memory lacks, is left out. */
void asap_profile_conclude(struct asap_profile *profile, unsigned int threshold,
			   struct asap_file_table *table, struct asap_footprint *file,
			   struct asap_footprint *anon)
{
	struct profiled_file *profiled;

	asap_files_clear(table);
	*file = (struct asap_footprint){};
	*anon = (struct asap_footprint){};
	asap_tally_summarize(&profile->anon_tally, threshold, anon, NULL);

	list_for_each_entry(profiled, &profile->files, link) {
		struct asap_extents repeated = {};
		const struct asap_extent *extent;

		asap_tally_summarize(&profiled->tally, threshold, file, &repeated);
		asap_for_each_extent(extent, &repeated) {
			if (d_unlinked(profiled->path.dentry) ||
			    asap_files_add_candidate(table, &profiled->path, *extent))
				break;
		}
		asap_extents_clear(&repeated);
	}
}

void asap_profile_destroy(struct asap_profile *profile)
{
	struct profiled_file *file, *next;

	if (!profile)
		return;
	list_for_each_entry_safe(file, next, &profile->files, link) {
		path_put(&file->path);
		xa_destroy(&file->tally);
		kfree(file);
	}
	xa_destroy(&profile->anon_tally);
	kfree(profile);
}
