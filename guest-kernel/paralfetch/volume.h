/* SPDX-License-Identifier: GPL-2.0-only */
/* What Paralfetch needs from a file system and from the device under it. */
#ifndef _MM_PARALFETCH_VOLUME_H
#define _MM_PARALFETCH_VOLUME_H

#include <linux/fs.h>

#include "plan.h"

/* The metadata that leads to a page of a file, outermost first. */
struct pf_path {
	struct {
		enum pf_kind kind;
		u64 page;
	} steps[8];
	unsigned int length;
	pgoff_t end;		/* the same path leads to all pages up to this one */
};

static inline void pf_path_add(struct pf_path *path, enum pf_kind kind, u64 page)
{
	if (WARN_ON_ONCE(path->length == ARRAY_SIZE(path->steps)))
		return;
	path->steps[path->length].kind = kind;
	path->steps[path->length++].page = page;
}

/**
 * struct pf_fs_ops - One kind of file system. Any number in a plan may be out of date, and must
 *		      then neither harm the file system nor make it report corruption.
 * @identify: Optional. If @inode is one that caches metadata, turns @entry, a page of it, into
 *	      the metadata's own address. False if that cannot be prefetched. Must not sleep.
 * @iget: An inode by its number, or an error.
 * @read_metadata: Starts to read a range of metadata.
 * @find_path: Fills in the path to a page: the paper's ext4_fiedep().
 * @locate_directory: Sets the address in @entry to that of a directory's page, if it has one.
 */
struct pf_fs_ops {
	bool (*identify)(struct inode *inode, struct pf_entry *entry);
	struct inode *(*iget)(struct super_block *sb, u32 ino);
	void (*read_metadata)(struct super_block *sb, const struct pf_entry *entry);
	void (*find_path)(struct inode *inode, pgoff_t index, struct pf_path *path);
	bool (*locate_directory)(struct inode *dir, pgoff_t index, struct pf_entry *entry);
};

extern const struct pf_fs_ops pf_ext4_ops, pf_f2fs_ops;

/* The file systems that are in use, kept from being shut down. Starts as zeros. */
struct pf_volumes {
	struct super_block *held[PF_MAX_VOLUMES];
	unsigned int count;
};

/* volume.c */
const struct pf_fs_ops *pf_ops_of(const struct super_block *sb);
struct super_block *pf_volume_get(struct pf_volumes *volumes, dev_t dev);
void pf_volumes_put(struct pf_volumes *volumes);
void pf_volumes_describe(const struct pf_volumes *volumes, struct pf_header *header);
bool pf_volumes_match(struct pf_volumes *volumes, const struct pf_header *header);
struct inode *pf_file_get(struct super_block *sb, u32 ino);
bool pf_file_is_readable(const struct inode *inode);
u32 pf_file_stamp(const struct inode *inode);

/* device.c */
struct pf_device pf_observe_device(struct block_device *bdev);

#endif
