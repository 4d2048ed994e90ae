/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef _MM_ASAP_FILE_TABLE_H
#define _MM_ASAP_FILE_TABLE_H

#include "extents.h"
#include "log.h"

#define ASAP_MAX_FILES 1024

/* One file's part of the offline candidate table and of the target table. */
struct asap_file {
	struct file *file;
	struct asap_extents candidates;
	struct asap_extents targets;
	struct asap_extents called;	/* read or written in the last switch */
	unsigned long target_pages;
	bool fetched;			/* a thread went through all its targets */
};

/* The files, those with the most target pages first. The first nr_targets have any. */
struct asap_file_table {
	struct asap_file *files;
	unsigned int count;
	unsigned int nr_targets;
	unsigned long target_pages;
};

typedef bool asap_page_test(const struct asap_file *file, u32 index);

void asap_file_insert(struct asap_file *file, struct asap_extent accessed, u32 merge_gap);
void asap_file_evict(struct asap_file *file, asap_page_test *is_mapped);
void asap_files_rank(struct asap_file_table *table);

int asap_files_add_candidate(struct asap_file_table *table, const struct path *path,
			     struct asap_extent pages);
void asap_files_update(struct asap_file_table *table, const struct asap_log *log, u32 merge_gap);
size_t asap_files_bytes(const struct asap_file_table *table);
void asap_files_clear(struct asap_file_table *table);

#endif /* _MM_ASAP_FILE_TABLE_H */
