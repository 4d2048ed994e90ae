// SPDX-License-Identifier: GPL-2.0-only
/*
 * Adaptive prepaging, after "ASAP: Fast Mobile Application Switch via Adaptive Prepaging" (USENIX
 * ATC 2021). Section numbers in this folder are that paper's.
 *
 * This file is the course of a switch. It begins: the threads start on the app's targets and the
 * log opens. It ends: both stop and the access bits are read. A work item then updates the tables.
 * There is one foreground, so there is one switch at a time.
 */
#include <linux/sched/mm.h>
#include <linux/timekeeping.h>
#include <linux/workqueue.h>

#include "access.h"
#include "audit.h"
#include "core.h"
#include "state.h"
#include "workers.h"

#define CREATE_TRACE_POINTS
#include <trace/events/asap.h>

DEFINE_MUTEX(asap_mutex);
atomic_long_t asap_counters[ASAP_NR_COUNTERS];

struct asap_settings asap_settings = {
	.core_policy = ASAP_CORES_ADAPTIVE,
	.batch_pages = 16,
	.timeout_switches = 5,
	.merge_gap_pages = 16,
	.metadata_stride_pages = 512,
	.large_file_percent = 15,
	.profile_switches = 10,
	.profile_threshold = 8,
};

static struct asap_log switch_log;
static struct asap_app *switching;	/* its switch has begun and not ended */
static struct asap_app *outdated;	/* its switch has ended, and is not in its tables yet */

int asap_switches_init(void)
{
	return asap_log_init(&switch_log);
}

void asap_switches_destroy(void)
{
	asap_log_destroy(&switch_log);
}

/* Does the work item's job now, if it is still to do. */
void asap_update_tables(void)
{
	struct asap_app *app = outdated;
	u64 start;

	if (!app)
		return;
	start = ktime_get_ns();
	outdated = NULL;
	if (asap_settings.file)
		asap_files_update(&app->files, &switch_log, asap_settings.merge_gap_pages);
	if (asap_settings.anon) {
		asap_log_sort_anon(&switch_log);
		asap_anon_update(&app->anon, &switch_log, asap_settings.timeout_switches);
	}
	asap_log_clear(&switch_log);
	trace_asap_tables_updated(app->pid, app->files.target_pages, app->anon.nr_targets);
	asap_count(ASAP_UPDATE_NS, ktime_get_ns() - start);
}

static void update_in_background(struct work_struct *work)
{
	guard(mutex)(&asap_mutex);
	asap_update_tables();
}

static DECLARE_WORK(update_work, update_in_background);

static void stop_watching(void)
{
	asap_log_close();
	asap_workers_stop();
	asap_audit_close();
	trace_asap_switch_end(switching->pid, switch_log.nr_files, switch_log.nr_anon);
	switching = NULL;
}

/* A switch that did not reach its end says nothing of the footprint, so nothing is learnt. */
static void cut_short(void)
{
	struct asap_file_table *table = &switching->files;
	unsigned int i;

	stop_watching();
	for (i = 0; i < table->count; i++)
		table->files[i].fetched = false;
	asap_log_clear(&switch_log);
	asap_count(ASAP_SWITCHES_CUT_SHORT, 1);
}

/* Leaves no switch under way and every table up to date. */
void asap_settle(void)
{
	if (switching)
		cut_short();
	asap_update_tables();
}

/* Makes the app's tables safe to change. */
void asap_settle_app(struct asap_app *app)
{
	if (app == switching || app == outdated)
		asap_settle();
}

int asap_switch_begin(struct asap_app *app)
{
	u64 start = ktime_get_ns();

	asap_settle();
	if (!mmget_not_zero(app->mm))
		return -ESRCH;

	trace_asap_switch_begin(app->pid, app->files.target_pages, app->anon.nr_targets);
	switching = app;
	asap_audit_open(app->mm);
	/* The threads go first, so that the rest of this function overlaps with their work. */
	asap_workers_start(app);
	if (app->profile)
		asap_access_reset_all(app->mm);
	if (asap_settings.anon)
		asap_access_reset_table(app->mm, &app->anon);
	asap_log_open(&switch_log, app->mm);

	mmput_async(app->mm);
	asap_count(ASAP_SWITCHES, 1);
	asap_count(ASAP_BEGIN_NS, ktime_get_ns() - start);
	return 0;
}

static void profile_switch(struct asap_app *app)
{
	if (asap_profile_add_switch(app->profile, app->mm, &switch_log) <
	    asap_settings.profile_switches)
		return;
	asap_profile_conclude(app->profile, asap_settings.profile_threshold, &app->files,
			      &app->file_footprint, &app->anon_footprint);
	asap_profile_destroy(app->profile);
	app->profile = NULL;
}

int asap_switch_end(struct asap_app *app)
{
	u64 start = ktime_get_ns();

	/* The user has switched to another app in the meantime. */
	if (app != switching)
		return 0;
	if (!mmget_not_zero(app->mm)) {
		cut_short();
		return -ESRCH;
	}

	stop_watching();
	if (asap_settings.anon)
		asap_access_read_table(app->mm, &app->anon);
	if (app->profile)
		profile_switch(app);
	asap_count(ASAP_END_NS, ktime_get_ns() - start);
	asap_audit_judge(app->mm, &switch_log);
	mmput_async(app->mm);

	outdated = app;
	queue_work(system_unbound_wq, &update_work);
	return 0;
}
