// SPDX-License-Identifier: GPL-2.0-only
/* ext4 keeps all metadata in the block device's cache, where no block depends on another (§2.2). */

#include <linux/buffer_head.h>

#include "../../fs/ext4/ext4.h"
#include "../../fs/ext4/ext4_extents.h"
#include "volume.h"

/* log2 of the blocks in a page */
static unsigned int block_shift(const struct super_block *sb)
{
	return PAGE_SHIFT - sb->s_blocksize_bits;
}

static struct inode *pf_ext4_iget(struct super_block *sb, u32 ino)
{
	return ext4_iget(sb, ino, EXT4_IGET_HANDLE);
}

/* A block that is no longer metadata does no harm: ext4 fills a buffer when it allocates one. */
static void pf_ext4_read_metadata(struct super_block *sb, const struct pf_entry *entry)
{
	u64 end = min((entry->start + entry->count) << block_shift(sb),
		      ext4_blocks_count(EXT4_SB(sb)->s_es));

	if (entry->kind != PF_BLOCK)
		return;
	for (u64 block = entry->start << block_shift(sb); block < end; block++)
		sb_breadahead(sb, block);
}

static void add_extent_blocks(struct inode *inode, pgoff_t index, struct pf_path *path)
{
	unsigned int shift = block_shift(inode->i_sb);
	struct ext4_ext_path *levels;
	struct ext4_extent *extent;

	path->end = index + 1;
	levels = ext4_find_extent(inode, index << shift, NULL, EXT4_EX_NOCACHE);
	if (IS_ERR(levels))
		return;
	for (int level = 1; level <= ext_depth(inode); level++)
		pf_path_add(path, PF_BLOCK, levels[level].p_bh->b_blocknr >> shift);
	extent = levels[ext_depth(inode)].p_ext;
	if (extent) {
		pgoff_t end = (u64)le32_to_cpu(extent->ee_block) + ext4_ext_get_actual_len(extent);

		path->end = max(path->end, end >> shift);
	}
	ext4_free_ext_path(levels);
}

static void pf_ext4_find_path(struct inode *inode, pgoff_t index, struct pf_path *path)
{
	struct ext4_iloc location;

	if (ext4_get_inode_loc(inode, &location))
		return;
	pf_path_add(path, PF_BLOCK, location.bh->b_blocknr >> block_shift(inode->i_sb));
	brelse(location.bh);

	down_read(&EXT4_I(inode)->i_data_sem);
	if (ext4_test_inode_flag(inode, EXT4_INODE_EXTENTS) && !ext4_has_inline_data(inode) &&
	    ext_depth(inode))
		add_extent_blocks(inode, index, path);
	up_read(&EXT4_I(inode)->i_data_sem);
}

static bool pf_ext4_locate_directory(struct inode *dir, pgoff_t index, struct pf_entry *entry)
{
	struct ext4_map_blocks map = { .m_lblk = index << block_shift(dir->i_sb), .m_len = 1 };

	if (ext4_has_inline_data(dir) || ext4_map_blocks(NULL, dir, &map, 0) <= 0)
		return false;
	entry->kind = PF_BLOCK;
	entry->start = map.m_pblk >> block_shift(dir->i_sb);
	return true;
}

const struct pf_fs_ops pf_ext4_ops = {
	.iget = pf_ext4_iget,
	.read_metadata = pf_ext4_read_metadata,
	.find_path = pf_ext4_find_path,
	.locate_directory = pf_ext4_locate_directory,
};
