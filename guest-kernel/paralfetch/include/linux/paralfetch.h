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
bool __paralfetch_logs_touches(void);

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

/* While a launch is learnt, fault-around maps one page at a time, so that each use is seen. */
static inline bool paralfetch_logs_touches(void)
{
	return static_branch_unlikely(&paralfetch_enabled) && __paralfetch_logs_touches();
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

static inline bool paralfetch_logs_touches(void)
{
	return false;
}

#endif

#endif
