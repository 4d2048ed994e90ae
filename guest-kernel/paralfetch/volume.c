// SPDX-License-Identifier: GPL-2.0-only
/* Finds the file systems and files that a plan names, and tells whether they are the same ones. */

#include <linux/fs.h>
#include <linux/jhash.h>
#include <linux/magic.h>
#include <linux/mount.h>
#include <linux/namei.h>

#include "../../fs/internal.h"
#include "volume.h"

const struct pf_fs_ops *pf_ops_of(const struct super_block *sb)
{
	switch (sb->s_magic) {
	case EXT4_SUPER_MAGIC:
		/* The separate ext2 driver has the same magic number. */
		return IS_ENABLED(CONFIG_EXT2_FS) && !strcmp(sb->s_type->name, "ext2") ?
		       NULL : &pf_ext4_ops;
	case F2FS_SUPER_MAGIC:
		return &pf_f2fs_ops;
	default:
		return NULL;
	}
}

/* NULL unless a supported file system is mounted from @dev. */
struct super_block *pf_volume_get(struct pf_volumes *volumes, dev_t dev)
{
	struct super_block *sb;
	bool held;

	for (unsigned int i = 0; i < volumes->count; i++)
		if (volumes->held[i]->s_dev == dev)
			return volumes->held[i];
	if (volumes->count == PF_MAX_VOLUMES)
		return NULL;

	sb = user_get_super(dev, false);
	if (!sb)
		return NULL;
	held = pf_ops_of(sb) && atomic_inc_not_zero(&sb->s_active);
	drop_super(sb);
	if (!held)
		return NULL;
	volumes->held[volumes->count++] = sb;
	return sb;
}

void pf_volumes_put(struct pf_volumes *volumes)
{
	while (volumes->count)
		deactivate_super(volumes->held[--volumes->count]);
}

void pf_volumes_describe(const struct pf_volumes *volumes, struct pf_header *header)
{
	header->nr_volumes = volumes->count;
	for (unsigned int i = 0; i < volumes->count; i++) {
		header->volumes[i].dev = volumes->held[i]->s_dev;
		header->volumes[i].uuid = volumes->held[i]->s_uuid;
	}
}

bool pf_volumes_match(struct pf_volumes *volumes, const struct pf_header *header)
{
	for (u32 i = 0; i < header->nr_volumes; i++) {
		struct super_block *sb = pf_volume_get(volumes, header->volumes[i].dev);

		if (!sb || !uuid_equal(&sb->s_uuid, &header->volumes[i].uuid))
			return false;
	}
	return true;
}

/* NULL if the file is gone. */
struct inode *pf_file_get(struct super_block *sb, u32 ino)
{
	struct inode *inode = pf_ops_of(sb)->iget(sb, ino);

	if (IS_ERR(inode))
		return NULL;
	if (inode->i_nlink)
		return inode;
	iput(inode);
	return NULL;
}

/* Whether its pages can be read ahead although nobody has opened it, which sets up keys. */
bool pf_file_is_readable(const struct inode *inode)
{
	return (S_ISREG(inode->i_mode) || S_ISDIR(inode->i_mode)) &&
	       inode->i_mapping->a_ops->readahead &&
	       !(inode->i_flags & (S_ENCRYPTED | S_VERITY | S_DAX | S_SWAPFILE));
}

/* Changes when the file is written or renamed, or its number is used again. Never 0. */
u32 pf_file_stamp(const struct inode *inode)
{
	struct timespec64 changed = inode_get_ctime(inode);

	return jhash_3words(changed.tv_sec, changed.tv_nsec, i_size_read(inode),
			    inode->i_generation) ?: 1;
}
