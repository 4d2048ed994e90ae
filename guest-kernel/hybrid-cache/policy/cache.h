/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Buffer cache policies for DRAM and PCM, in C that builds in the kernel and on
 * the host. A policy decides where pages belong. Its owner allocates the
 * entries, does the locking and moves the data.
 */
#ifndef HYBRID_CACHE_POLICY_CACHE_H
#define HYBRID_CACHE_POLICY_CACHE_H

#ifdef __KERNEL__
#include <linux/stddef.h>
#include <linux/types.h>
#else
#include <stdbool.h>
#include <stddef.h>
#endif

#ifdef __cplusplus
extern "C" {
#endif

enum hc_tier {
	HC_ABSENT,
	HC_DRAM,
	HC_PCM,
	HC_TIERS,
};

#define HC_QUEUES 3

/* All zeros is a page that the cache does not know. */
struct hc_page {
	struct hc_page *newer;
	struct hc_page *older;
	unsigned int references;
	unsigned char tier;
	unsigned char queue;
	bool written;		/* since it entered the cache */
};

/* A ring: the head's older neighbour is the newest page. */
struct hc_queue {
	struct hc_page head;
	unsigned long length;
};

struct hc_request {
	bool write;
	bool foreground;
};

struct hc_cache;

/* @page has gone from @from to its tier. Either may be HC_ABSENT. */
typedef void hc_moved_fn(struct hc_cache *cache, struct hc_page *page,
			 enum hc_tier from);

struct hc_cache {
	struct hc_queue queues[HC_QUEUES];
	unsigned long capacity[HC_TIERS];
	unsigned long used[HC_TIERS];
	hc_moved_fn *moved;
};

/* A cache holds at least one page, and is used with one policy only. */
void hc_init(struct hc_cache *cache, unsigned long dram_pages,
	     unsigned long pcm_pages, hc_moved_fn *moved);
/* Takes out a page that its owner has lost. moved() is not called. */
void hc_forget(struct hc_cache *cache, struct hc_page *page);
/* Puts the unknown entry @to in the place of @from, which becomes unknown. */
void hc_rename(struct hc_page *from, struct hc_page *to);

/* Each policy serves one request, and leaves @page in the cache. */
typedef void hc_policy_fn(struct hc_cache *cache, struct hc_page *page,
			  struct hc_request request);
hc_policy_fn hc_hybrid_access;
hc_policy_fn hc_lru_access;
hc_policy_fn hc_two_queue_access;

/* Where the hybrid policy puts a page that misses. */
enum hc_tier hc_hybrid_placement(const struct hc_cache *cache, bool foreground);

/* The most second chances that the hybrid policy gives to find one victim. */
#define HC_MAX_SECOND_CHANCES 256

#ifdef __cplusplus
}
#endif

#endif
