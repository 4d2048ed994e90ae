/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Flash-aware swap, after Guo et al., "MARS: Mobile Application Relaunching Speed-up through
 * Flash-Aware Page Swapping". Sections and figures in these files are that paper's.
 */
#ifndef _MM_MARS_CORE_H
#define _MM_MARS_CORE_H

#include <linux/atomic.h>
#include <linux/mars.h>
#include <linux/mutex.h>
#include <linux/swap.h>

struct mars_map;
struct mars_request;

/* Written under mars_lock, and read without it. */
struct mars_settings {
	unsigned int extent_kb;
	unsigned int gap_kb;
	unsigned int reserve_limit_percent;
	unsigned int pause_writeback;
	unsigned int discard;
	unsigned int protect;
	unsigned int launch_limit_ms;
};

struct mars_counters {
	atomic_long_t launches;
	atomic_long_t pages_placed;
	atomic_long_t pages_unplaced;
	atomic_long_t extents_opened;
	atomic_long_t extents_refilled;
	atomic_long_t extents_shared;
	atomic_long_t extents_read;
	atomic_long_t pages_read;
	atomic_long_t gap_pages_read;
	atomic_long_t read_requests;
	atomic_long_t read_errors;
	atomic_long_t extents_discarded;
	atomic_long_t discard_requests;
	atomic_long_t writeback_pauses;
	atomic_long_t scans_spared;
};

enum mars_role { MARS_NONE, MARS_APP, MARS_SERVICE };

/* core.c. The lock orders sysfs writes, swapon and swapoff. */
extern struct mutex mars_lock;
extern struct mars_settings mars_settings;
extern struct mars_counters mars_counters;
int mars_enable(void);
void mars_disable(void);
void mars_tend_now(void);

/* areas.c. A map is guarded by its area's si->lock, and is NULL if the area has no extents. */
extern struct mars_map *mars_maps[MAX_SWAPFILES];
/* Null if there is no such area; else end with put_swap_device(). */
struct swap_info_struct *mars_get_area(unsigned int type);
int mars_attach_areas(void);
void mars_detach_areas(void);

/* apps.c. Apps are named by cgroup id. */
extern u64 mars_foreground;
/* Returns the memory cgroup's short id, or an error. */
int mars_owner_of(u64 cgroup);
int mars_set_role(u64 cgroup, enum mars_role role);
ssize_t mars_show_roles(char *text);
unsigned long mars_largest_background_swap(void);

/* launch.c */
int mars_launch_begin(u64 cgroup);
void mars_launch_end(void);
bool mars_launching(void);

/* reader.c */
void mars_read_app(u16 owner);
void mars_stop_reading(void);
bool mars_reading(void);

/* request.c. It starts with *request null, and takes locked folios in the order of their slots. */
void mars_request_add(struct mars_request **request, struct swap_info_struct *si,
		      struct folio *folio);
void mars_request_submit(struct mars_request **request);
void mars_wait_for_requests(unsigned int pages_left);
int mars_request_init(void);

/* reserve.c */
extern unsigned long mars_reserve_pages;
unsigned long mars_usable_pages(void);
void mars_raise_watermarks(unsigned long *watermarks, unsigned long pages);
void mars_update_reserve(void);

/* discard.c */
void mars_discard_if_idle(void);

/* sysfs.c */
int mars_sysfs_init(void);

#endif /* _MM_MARS_CORE_H */
