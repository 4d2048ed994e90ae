// SPDX-License-Identifier: GPL-2.0-only
#include <linux/eager.h>
#include <linux/fadvise.h>
#include <linux/fs.h>
#include <linux/moduleparam.h>
#include <linux/sizes.h>

static unsigned int mib;
module_param(mib, uint, 0644);

void eager_read_program(struct file *program)
{
	loff_t end = min_t(loff_t, (loff_t)mib * SZ_1M, i_size_read(file_inode(program)));

	/* One call reads no more than the device's largest request. */
	for (loff_t at = 0; at < end; at += SZ_128K)
		vfs_fadvise(program, at, SZ_128K, POSIX_FADV_WILLNEED);
}
