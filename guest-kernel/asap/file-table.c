// SPDX-License-Identifier: GPL-2.0-only
/* The switch footprint estimator for file-backed pages (section 4.2). */
#include <linux/cred.h>
#include <linux/file.h>
#include <linux/pagemap.h>
#include <linux/slab.h>
#include <linux/sort.h>

#include "file-table.h"
#include "state.h"

/* A fault also maps its neighbours within 64 KiB, and they then cause no fault of their own. */
#define FAULT_AROUND_REACH (SZ_64K / PAGE_SIZE - 1)

/* Makes a target of each candidate in which @accessed has a page that is not a target yet. */
void asap_file_insert(struct asap_file *file, struct asap_extent accessed, u32 merge_gap)
{
	unsigned int i = asap_extents_search(&file->candidates, accessed.start);

	for (; i < file->candidates.count && file->candidates.at[i].start < accessed.end; i++) {
		struct asap_extent candidate = file->candidates.at[i];

		if (!asap_extents_cover(&file->targets, max(candidate.start, accessed.start),
					min(candidate.end, accessed.end)) &&
		    !asap_extents_add(&file->targets, candidate.start, candidate.end, merge_gap))
			asap_count(ASAP_FILE_INSERTED, candidate.end - candidate.start);
	}
}

/* Drops the targets that are neither mapped nor were read or written, splitting their extents. */
void asap_file_evict(struct asap_file *file, asap_page_test *is_mapped)
{
	const struct asap_extent *extent;
	struct asap_extents kept = {};
	unsigned long evicted = 0;
	u32 page;

	asap_for_each_extent(extent, &file->targets) {
		for (page = extent->start; page < extent->end; page++) {
			if (!asap_extents_cover(&file->called, page, page + 1) &&
			    !is_mapped(file, page)) {
				evicted++;
			} else if (asap_extents_add(&kept, page, page + 1, 0)) {
				asap_extents_clear(&kept);
				return;
			}
		}
	}
	asap_extents_clear(&file->targets);
	file->targets = kept;
	asap_count(ASAP_FILE_EVICTED, evicted);
}

static int compare_largest_first(const void *left, const void *right)
{
	const struct asap_file *a = left, *b = right;

	return (a->target_pages < b->target_pages) - (a->target_pages > b->target_pages);
}

void asap_files_rank(struct asap_file_table *table)
{
	struct asap_file *file;

	table->nr_targets = 0;
	table->target_pages = 0;
	for (file = table->files; file < table->files + table->count; file++) {
		file->target_pages = asap_extents_pages(&file->targets);
		table->nr_targets += file->target_pages > 0;
		table->target_pages += file->target_pages;
	}
	sort(table->files, table->count, sizeof(*file), compare_largest_first, NULL);
}

static struct asap_file *find_file(const struct asap_file_table *table, const struct path *path)
{
	struct asap_file *file;

	for (file = table->files; file < table->files + table->count; file++) {
		if (file_inode(file->file) == d_inode(path->dentry))
			return file;
	}
	return NULL;
}

/* The table opens the file for itself, so that the app's locks and read-ahead stay its own. */
static struct asap_file *add_file(struct asap_file_table *table, const struct path *path)
{
	struct asap_file *grown;
	struct file *opened;

	if (table->count == ASAP_MAX_FILES)
		return ERR_PTR(-ENOSPC);
	if (!d_is_reg(path->dentry))
		return ERR_PTR(-EINVAL);
	grown = krealloc_array(table->files, table->count + 1, sizeof(*grown),
			       GFP_KERNEL | __GFP_NOWARN);
	if (!grown)
		return ERR_PTR(-ENOMEM);
	table->files = grown;

	opened = dentry_open(path, O_RDONLY | O_LARGEFILE | O_NOATIME, current_cred());
	if (IS_ERR(opened))
		return ERR_CAST(opened);
	if (!asap_can_prepage(opened)) {
		fput(opened);
		return ERR_PTR(-EINVAL);
	}
	grown[table->count] = (struct asap_file){ .file = opened };
	return &grown[table->count++];
}

int asap_files_add_candidate(struct asap_file_table *table, const struct path *path,
			     struct asap_extent pages)
{
	struct asap_file *file = find_file(table, path) ?: add_file(table, path);

	if (IS_ERR(file))
		return PTR_ERR(file);
	return asap_extents_add(&file->candidates, pages.start, pages.end, 0);
}

static void release_file(struct asap_file *file)
{
	asap_extents_clear(&file->candidates);
	asap_extents_clear(&file->targets);
	fput(file->file);
}

static bool is_mapped_in_cache(const struct asap_file *file, u32 index)
{
	struct folio *folio = filemap_get_folio(file->file->f_mapping, index);
	bool mapped;

	if (IS_ERR(folio))
		return false;
	mapped = folio_mapped(folio);
	folio_put(folio);
	return mapped;
}

static void evict_unused(struct asap_file_table *table, const struct asap_log *log)
{
	const struct asap_file_access *access;
	struct asap_file *file;

	for (access = log->files; access < log->files + log->nr_files; access++) {
		file = access->is_call ? find_file(table, &access->path) : NULL;
		if (file)
			asap_extents_add(&file->called, access->pages.start, access->pages.end, 0);
	}
	for (file = table->files; file < table->files + table->count; file++) {
		if (file->fetched)
			asap_file_evict(file, is_mapped_in_cache);
		file->fetched = false;
		asap_extents_clear(&file->called);
	}
}

static void insert_accessed(struct asap_file_table *table, const struct asap_log *log,
			    u32 merge_gap)
{
	const struct asap_file_access *access;

	for (access = log->files; access < log->files + log->nr_files; access++) {
		struct asap_file *file = find_file(table, &access->path);
		struct asap_extent pages = access->pages;

		if (!file)
			continue;
		if (!access->is_call) {
			pages.start -= min_t(u32, pages.start, FAULT_AROUND_REACH);
			pages.end += FAULT_AROUND_REACH;
		}
		asap_file_insert(file, pages, merge_gap);
	}
}

/* The table must not keep a deleted or replaced file's blocks allocated. */
static void drop_deleted(struct asap_file_table *table)
{
	unsigned int kept = 0, i;

	for (i = 0; i < table->count; i++) {
		if (file_inode(table->files[i].file)->i_nlink)
			table->files[kept++] = table->files[i];
		else
			release_file(&table->files[i]);
	}
	table->count = kept;
}

/* Applies one switch to the table. Eviction comes first: only fetched pages can prove unused. */
void asap_files_update(struct asap_file_table *table, const struct asap_log *log, u32 merge_gap)
{
	drop_deleted(table);
	evict_unused(table, log);
	insert_accessed(table, log, merge_gap);
	asap_files_rank(table);
}

size_t asap_files_bytes(const struct asap_file_table *table)
{
	const struct asap_file *file;
	size_t bytes = 0;

	for (file = table->files; file < table->files + table->count; file++) {
		bytes += sizeof(*file) + sizeof(*file->file) + sizeof(struct asap_extent) *
			 (file->candidates.capacity + file->targets.capacity);
	}
	return bytes;
}

void asap_files_clear(struct asap_file_table *table)
{
	while (table->count)
		release_file(&table->files[--table->count]);
	kfree(table->files);
	*table = (struct asap_file_table){};
}
