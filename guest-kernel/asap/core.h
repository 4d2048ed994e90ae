/* SPDX-License-Identifier: GPL-2.0-only */
/* Apps and switches. Every function here needs asap_mutex. */
#ifndef _MM_ASAP_CORE_H
#define _MM_ASAP_CORE_H

#include <linux/list.h>

#include "anon-table.h"
#include "file-table.h"
#include "profile.h"

/* An app is an address space: a child that it forks is not part of it, and exec ends it. */
struct asap_app {
	struct list_head link;
	struct rcu_head rcu;
	struct mm_struct *mm;
	pid_t pid;
	struct asap_file_table files;
	struct asap_anon_table anon;
	struct asap_profile *profile;	/* set while it is being profiled */
	struct asap_footprint file_footprint;
	struct asap_footprint anon_footprint;
};

extern struct list_head asap_apps;

int asap_app_attach(pid_t pid);
struct asap_app *asap_app_find(pid_t pid);
int asap_app_detach(struct asap_app *app);
int asap_app_profile(struct asap_app *app);
int asap_app_add_candidate(struct asap_app *app, const char *name, struct asap_extent pages);

int asap_switches_init(void);
void asap_switches_destroy(void);
int asap_switch_begin(struct asap_app *app);
int asap_switch_end(struct asap_app *app);
void asap_settle(void);
void asap_settle_app(struct asap_app *app);
void asap_update_tables(void);

int asap_proc_init(void);

#endif /* _MM_ASAP_CORE_H */
