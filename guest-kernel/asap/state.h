/* SPDX-License-Identifier: GPL-2.0-only */
/* The settings and counters that /sys/kernel/mm/asap shows. */
#ifndef _MM_ASAP_STATE_H
#define _MM_ASAP_STATE_H

#include <linux/atomic.h>
#include <linux/mutex.h>

/* Where the file threads run: ASAP's own policy (section 5.2), then those of section 6.5. */
enum asap_core_policy {
	ASAP_CORES_ADAPTIVE,
	ASAP_CORES_BIG_1,
	ASAP_CORES_BIG_4,
	ASAP_CORES_LITTLE_1,
	ASAP_CORES_LITTLE_4,
};

#define ASAP_MAX_BATCH 64
#define ASAP_MAX_SWITCHES 255

/* These change only while no switch is under way. */
struct asap_settings {
	unsigned int file;
	unsigned int anon;
	unsigned int audit;
	unsigned int core_policy;
	unsigned int reclaim_ahead;
	unsigned int batch_pages;
	unsigned int timeout_switches;
	unsigned int merge_gap_pages;
	unsigned int metadata_stride_pages;
	unsigned int large_file_percent;
	unsigned int profile_switches;
	unsigned int profile_threshold;
};

enum asap_counter {
	ASAP_SWITCHES,
	ASAP_SWITCHES_CUT_SHORT,
	ASAP_LOG_OVERFLOWS,
	ASAP_THREADS_HURRIED,
	ASAP_RECLAIMED,
	ASAP_FILE_PREPAGED,
	ASAP_FILE_INSERTED,
	ASAP_FILE_EVICTED,
	ASAP_ANON_PREPAGED,
	ASAP_ANON_INSERTED,
	ASAP_ANON_PROMOTED,
	ASAP_ANON_EVICTED,
	ASAP_BEGIN_NS,
	ASAP_PREPAGE_NS,
	ASAP_END_NS,
	ASAP_UPDATE_NS,
	ASAP_AUDIT_FILE_USED,
	ASAP_AUDIT_FILE_WASTED,
	ASAP_AUDIT_FILE_MISSED,
	ASAP_AUDIT_ANON_USED,
	ASAP_AUDIT_ANON_WASTED,
	ASAP_AUDIT_ANON_MISSED,
	ASAP_NR_COUNTERS
};

/* Guards the settings, the apps and their tables. Neither hooks nor workers take it. */
extern struct mutex asap_mutex;
extern struct asap_settings asap_settings;
extern atomic_long_t asap_counters[ASAP_NR_COUNTERS];

static inline void asap_count(enum asap_counter counter, long amount)
{
	atomic_long_add(amount, &asap_counters[counter]);
}

#endif /* _MM_ASAP_STATE_H */
