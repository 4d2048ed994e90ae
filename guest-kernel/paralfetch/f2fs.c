// SPDX-License-Identifier: GPL-2.0-only
/*
 * F2FS moves a block whenever it writes or cleans it, so plans name its metadata by number, never
 * by address. A page needs its nodes, and a node needs its block of the node address table (NAT).
 */

#include <linux/f2fs_fs.h>
#include <linux/fs.h>

#include "../../fs/f2fs/f2fs.h"
#include "../../fs/f2fs/node.h"
#include "volume.h"

static bool pf_f2fs_identify(struct inode *inode, struct pf_entry *entry)
{
	struct f2fs_sb_info *sbi = F2FS_I_SB(inode);
	u64 offset;

	/* The node manager may not exist during mount and unmount. */
	if (~inode->i_sb->s_flags & (SB_BORN | SB_ACTIVE))
		return false;
	if (inode == sbi->node_inode) {
		entry->kind = PF_NODE;
		entry->ino = 0;
	} else if (inode == sbi->meta_inode) {
		/* The table's segments come in pairs, of which either can hold a valid block. */
		offset = entry->start - NM_I(sbi)->nat_blkaddr;
		if (offset >= 2 * NM_I(sbi)->nat_blocks)
			return false;
		entry->kind = PF_TABLE;
		entry->ino = 0;
		entry->start = offset / (2 * BLKS_PER_SEG(sbi)) * BLKS_PER_SEG(sbi) +
			       offset % BLKS_PER_SEG(sbi);
	}
	return true;
}

static bool is_node_id(struct f2fs_sb_info *sbi, u64 nid)
{
	return nid >= F2FS_ROOT_INO(sbi) && nid < NM_I(sbi)->max_nid;
}

/* f2fs_iget() asks for fsck if the number now belongs to a node that is no inode. */
static struct inode *pf_f2fs_iget(struct super_block *sb, u32 ino)
{
	struct f2fs_sb_info *sbi = F2FS_SB(sb);
	struct node_info node;

	if (!is_node_id(sbi, ino) || f2fs_get_node_info(sbi, ino, &node, false) ||
	    node.ino != ino || node.blk_addr == NULL_ADDR)
		return ERR_PTR(-ESTALE);
	return f2fs_iget(sb, ino);
}

static void pf_f2fs_read_metadata(struct super_block *sb, const struct pf_entry *entry)
{
	struct f2fs_sb_info *sbi = F2FS_SB(sb);
	u64 end = entry->start + entry->count;

	if (entry->kind == PF_TABLE && end <= NM_I(sbi)->nat_blocks)
		f2fs_ra_meta_pages(sbi, entry->start, entry->count, META_NAT, false);
	if (entry->kind == PF_NODE)
		for (u64 nid = entry->start; nid < end && is_node_id(sbi, nid); nid++)
			f2fs_ra_node_page(sbi, nid);
}

static void add_node(struct pf_path *path, nid_t nid)
{
	pf_path_add(path, PF_TABLE, NAT_BLOCK_OFFSET(nid));
	pf_path_add(path, PF_NODE, nid);
}

/* Beyond about 8 GiB a second indirect node lies on the way; that one is left out. */
static void pf_f2fs_find_path(struct inode *inode, pgoff_t index, struct pf_path *path)
{
	struct dnode_of_data direct;
	pgoff_t nodes_before;

	add_node(path, inode->i_ino);
	if (index < ADDRS_PER_INODE(inode)) {
		path->end = ADDRS_PER_INODE(inode);
		return;
	}
	nodes_before = (index - ADDRS_PER_INODE(inode)) / ADDRS_PER_BLOCK(inode);
	path->end = ADDRS_PER_INODE(inode) + (nodes_before + 1) * ADDRS_PER_BLOCK(inode);

	set_new_dnode(&direct, inode, NULL, NULL, 0);
	if (f2fs_get_dnode_of_data(&direct, index, LOOKUP_NODE))
		return;
	/* The inode points at two direct nodes, two indirect ones and a doubly indirect one. */
	if (nodes_before >= 2) {
		pgoff_t slot = min(2 + (nodes_before - 2) / NIDS_PER_BLOCK, 4UL);

		add_node(path, le32_to_cpu(F2FS_INODE(direct.inode_page)->i_nid[slot]));
	}
	add_node(path, direct.nid);
	f2fs_put_dnode(&direct);
}

static bool pf_f2fs_locate_directory(struct inode *dir, pgoff_t index, struct pf_entry *entry)
{
	entry->kind = PF_DATA;
	entry->ino = dir->i_ino;
	entry->start = index;
	return !f2fs_has_inline_dentry(dir);
}

const struct pf_fs_ops pf_f2fs_ops = {
	.identify = pf_f2fs_identify,
	.iget = pf_f2fs_iget,
	.read_metadata = pf_f2fs_read_metadata,
	.find_path = pf_f2fs_find_path,
	.locate_directory = pf_f2fs_locate_directory,
};
