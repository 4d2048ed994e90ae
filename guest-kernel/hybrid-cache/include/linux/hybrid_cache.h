/* SPDX-License-Identifier: GPL-2.0-only */
/* The page cache's hooks into mm/hybrid-cache. */
#ifndef _LINUX_HYBRID_CACHE_H
#define _LINUX_HYBRID_CACHE_H

#include <linux/jump_label.h>
#include <linux/types.h>

struct folio;

DECLARE_STATIC_KEY_FALSE(hybrid_cache_placing);
/* On while pages are placed, and while requests are recorded. */
DECLARE_STATIC_KEY_FALSE(hybrid_cache_watching);

struct folio *hybrid_cache_alloc_folio(gfp_t gfp, unsigned int order);
void __hybrid_cache_added(struct folio *folio);
void __hybrid_cache_removed(struct folio *folio);
void __hybrid_cache_migrated(struct folio *to, struct folio *from);
void __hybrid_cache_accessed(struct folio *folio, bool write);

static inline bool hybrid_cache_enabled(void)
{
	return IS_ENABLED(CONFIG_HYBRID_CACHE) &&
	       static_branch_unlikely(&hybrid_cache_placing);
}

static inline void hybrid_cache_added(struct folio *folio)
{
	if (hybrid_cache_enabled())
		__hybrid_cache_added(folio);
}

static inline void hybrid_cache_removed(struct folio *folio)
{
	if (hybrid_cache_enabled())
		__hybrid_cache_removed(folio);
}

static inline void hybrid_cache_migrated(struct folio *to, struct folio *from)
{
	if (hybrid_cache_enabled())
		__hybrid_cache_migrated(to, from);
}

static inline void hybrid_cache_accessed(struct folio *folio, bool write)
{
	if (IS_ENABLED(CONFIG_HYBRID_CACHE) &&
	    static_branch_unlikely(&hybrid_cache_watching))
		__hybrid_cache_accessed(folio, write);
}

#endif /* _LINUX_HYBRID_CACHE_H */
