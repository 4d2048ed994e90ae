/* SPDX-License-Identifier: GPL-2.0-only */
/* Apps, their launches, and the settings and counters that sysfs shows. */
#ifndef _MM_PARALFETCH_LAUNCH_H
#define _MM_PARALFETCH_LAUNCH_H

#include <linux/completion.h>
#include <linux/generic-radix-tree.h>
#include <linux/kref.h>
#include <linux/mutex.h>
#include <linux/time64.h>
#include <linux/workqueue.h>

#include "plan.h"

enum pf_trigger { PF_MANUAL, PF_AUTOMATIC };

struct pf_settings {
	struct pf_tuning tuning;
	int trigger;
	int trace_faults;
	int find_metadata;
	int quiet_reads;
	int timeout_ms;
	char directory[256];
};

enum pf_choice { PF_UNCHOSEN, PF_SELECTED, PF_EXCLUDED };

/* Known by its program's path, or by the name that it gave. Never freed. */
struct pf_app {
	struct hlist_node node;
	enum pf_choice choice;
	bool busy;		/* a launch or a command is using its plan */
	bool planned;		/* its stored plan was good when last seen */
	char name[];
};

struct pf_launch {
	struct pf_app *app;
	struct pf_settings settings;
	struct mem_cgroup *memcg;
	struct work_struct work;
	struct completion released;	/* the app may run */
	struct completion ended;	/* it has exited, or was declared launched */
	struct list_head node;
	struct kref ref;
	struct rcu_head rcu;

	/* monitor.c owns the rest. */
	unsigned int processes;
	bool logs_touches;
	atomic_t reads;
	atomic_t stalls;
	atomic64_t cpu_ns;		/* of its tasks, until each last left its core */
	spinlock_t log_lock;		/* guards the three below */
	bool log_closed;
	u32 log_length;

	GENRADIX(struct pf_entry) log;
};

struct pf_figures {
	atomic_long_t learned, prefetched, warm;
	atomic_long_t rescheduled, settled, stale_plans, rejected_plans, failures;
	atomic_long_t traced_requests, traced_bytes, unused_bytes;
	atomic_long_t found_metadata_blocks, found_cached_pages;
	atomic_long_t planned_requests, prefetch_entries, prefetch_bytes, prefetch_us;
	atomic_long_t bridged_bytes;
	atomic_long_t stalls, untraced_requests, untraced_bytes;
	/* These are not sums, but those of the latest prefetch. */
	atomic_long_t queue_depth, latency_us, kb_per_ms;
	atomic_long_t shift_kb, merge_distance, bridge_kb, hole_kb, window_kb;
};

/* core.c */
extern struct mutex pf_lock;		/* guards the settings, the apps and the list of launches */
extern struct pf_settings pf_settings;
extern struct pf_figures pf_figures;

int pf_set_enabled(bool enabled);
int pf_launch_by_name(const char *name);
void pf_finish_launches(void);
int pf_choose_app(const char *name, enum pf_choice choice);
int pf_forget_app(const char *name);
int pf_reschedule_apps(void);

/* monitor.c */
int pf_monitor_register(void);
void pf_monitor_unregister(void);
int pf_monitor_begin(struct pf_launch *launch);
void pf_monitor_end(struct pf_launch *launch);

/* launch.c */
void pf_run_launch(struct pf_launch *launch);
int pf_reschedule(struct pf_app *app, const struct pf_settings *settings);

/* store.c */
int pf_load_schedule(struct pf_app *app, const char *directory, struct pf_plan *plan);
int pf_load_trace(struct pf_app *app, const char *directory, struct pf_plan *plan);
int pf_store_plan(struct pf_app *app, const char *directory, struct pf_plan *plan);
int pf_discard_plan(struct pf_app *app, const char *directory);

/* learn.c */
int pf_learn(struct pf_launch *launch, struct timespec64 began, struct pf_plan *plan);

/* fetch.c */
int pf_fetch(struct pf_launch *launch, const struct pf_plan *plan, struct pf_outcome *outcome);

/* sysfs.c */
int pf_sysfs_init(void);

#endif
