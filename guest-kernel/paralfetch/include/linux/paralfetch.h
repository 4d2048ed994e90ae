/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef _LINUX_PARALFETCH_H
#define _LINUX_PARALFETCH_H

#include <linux/jump_label.h>
#include <linux/types.h>

struct address_space;
struct file;

#ifdef CONFIG_PARALFETCH

DECLARE_STATIC_KEY_FALSE(paralfetch_enabled);

void __paralfetch_exec(struct file *program);
void __paralfetch_read(struct address_space *mapping, pgoff_t first, pgoff_t last);
bool __paralfetch_in_launch(void);

/* May sleep for as long as it takes to write back and empty the caches. */
static inline void paralfetch_exec(struct file *program)
{
	if (static_branch_unlikely(&paralfetch_enabled))
		__paralfetch_exec(program);
}

/* The tracepoint in filemap_get_pages() misses the pages before one that is waited for. */
static inline void paralfetch_read(struct address_space *mapping, pgoff_t first, pgoff_t last)
{
	if (static_branch_unlikely(&paralfetch_enabled))
		__paralfetch_read(mapping, first, last);
}

static inline bool paralfetch_in_launch(void)
{
	return static_branch_unlikely(&paralfetch_enabled) && __paralfetch_in_launch();
}

#else

static inline void paralfetch_exec(struct file *program)
{
}

static inline void paralfetch_read(struct address_space *mapping, pgoff_t first, pgoff_t last)
{
}

static inline bool paralfetch_in_launch(void)
{
	return false;
}

#endif

#endif
