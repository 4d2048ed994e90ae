// SPDX-License-Identifier: GPL-2.0-only
/* The thread that accompanies a launch (figure 9): it learns, or it prefetches and reviews. */

#define pr_fmt(fmt) "paralfetch: " fmt

#include <linux/mm.h>
#include <linux/syscalls.h>
#include <linux/sysctl.h>

#include "launch.h"
#include "pageset.h"
#include "volume.h"

#define CREATE_TRACE_POINTS
#include <trace/events/paralfetch.h>

static void invalidate_caches(void)
{
	const struct ctl_table table = { .data = &sysctl_drop_caches, .maxlen = sizeof(int) };
	char pages_and_slabs[] = "3";
	size_t length = strlen(pages_and_slabs);
	loff_t position = 0;

	ksys_sync();
	drop_caches_sysctl_handler(&table, 1, pages_and_slabs, &length, &position);
}

static bool ends_within(struct pf_launch *launch, long ms)
{
	/* Interruptibly, so that the wait does not count as load. This thread gets no signals. */
	return wait_for_completion_interruptible_timeout(&launch->ended,
							 msecs_to_jiffies(max(ms, 0L)));
}

/* §4.2: a launch is over after a second with few reads, or at the time-out. */
static void wait_until_quiet(struct pf_launch *launch)
{
	for (long left = launch->settings.timeout_ms; left > 0; left -= MSEC_PER_SEC)
		if (ends_within(launch, min(left, MSEC_PER_SEC)) ||
		    atomic_xchg(&launch->reads, 0) < launch->settings.quiet_reads)
			return;
}

static int schedule_plan(const struct pf_settings *settings, struct pf_plan *plan)
{
	struct pf_order *order = &plan->header.order;
	int err;

	*order = pf_choose_order(&settings->tuning, &plan->header);
	err = pf_schedule(&plan->trace, order, &plan->schedule);
	trace_paralfetch_schedule(plan->trace.count, plan->schedule.count, order->shift_kb,
				  order->merge_distance);
	return err;
}

static void count_trace(const struct pf_list *trace)
{
	atomic_long_inc(&pf_figures.learned);
	atomic_long_add(pf_count_requests(trace), &pf_figures.traced_requests);
	for (u32 i = 0; i < trace->count; i++) {
		long bytes = (long)trace->entries[i].count << PAGE_SHIFT;

		atomic_long_add(bytes, &pf_figures.traced_bytes);
		if (trace->entries[i].flags & PF_UNUSED)
			atomic_long_add(bytes, &pf_figures.unused_bytes);
	}
}

static int learn(struct pf_launch *launch, struct pf_plan *plan)
{
	struct timespec64 began;
	ktime_t start;
	int err;

	trace_paralfetch_phase(launch->app->name, "learn");
	invalidate_caches();
	WRITE_ONCE(launch->logs_touches, launch->settings.trace_faults);
	ktime_get_coarse_real_ts64(&began);
	start = ktime_get();
	complete_all(&launch->released);

	wait_until_quiet(launch);
	pf_monitor_end(launch);
	plan->header.duration_ms = ktime_ms_delta(ktime_get(), start) + 1;

	err = pf_learn(launch, began, plan) ?: pf_fit_to_launch(plan) ?:
	      schedule_plan(&launch->settings, plan) ?:
	      pf_store_plan(launch->app, launch->settings.directory, plan);
	if (!err)
		count_trace(&plan->trace);
	return err;
}

static bool is_traced(struct pf_pageset *traced, const struct pf_entry *read)
{
	for (u32 i = 0; i < read->count; i++)
		if (!pf_pageset_find(traced, read, read->start + i))
			return false;
	return true;
}

/* An app that starts ahead of the thread reads planned pages itself; those are not news. */
static int count_untraced(struct pf_launch *launch, const struct pf_list *trace,
			  struct pf_outcome *outcome)
{
	struct pf_volumes volumes = {};
	struct pf_pageset traced;
	int err = 0;

	pf_pageset_init(&traced);
	for (u32 i = 0; launch->log_length && i < trace->count && !err; i++)
		err = pf_pageset_add(&traced, &trace->entries[i], 1);

	for (u32 i = 0; i < launch->log_length && !err; i++) {
		const struct pf_entry *read = genradix_ptr(&launch->log, i);
		long bytes = (long)read->count << PAGE_SHIFT;

		if (!pf_volume_get(&volumes, read->dev))
			continue;
		outcome->read_bytes += bytes;
		if (is_traced(&traced, read))
			continue;
		trace_paralfetch_untraced(read->dev, read->ino, read->start, read->count);
		outcome->untraced++;
		atomic_long_inc(&pf_figures.untraced_requests);
		atomic_long_add(bytes, &pf_figures.untraced_bytes);
	}
	pf_pageset_free(&traced);
	pf_volumes_put(&volumes);
	return err;
}

static int discard_stale(struct pf_launch *launch)
{
	trace_paralfetch_phase(launch->app->name, "stale");
	atomic_long_inc(&pf_figures.stale_plans);
	return pf_discard_plan(launch->app, launch->settings.directory);
}

static int review(struct pf_launch *launch, struct pf_plan *plan, struct pf_outcome *outcome)
{
	const struct pf_settings *settings = &launch->settings;
	int err;

	/* A damaged trace has been reported, and the plan discarded. */
	if (pf_load_trace(launch->app, settings->directory, plan))
		return 0;
	err = count_untraced(launch, &plan->trace, outcome);
	if (err)
		return err;
	atomic_long_add(pf_count_requests(&plan->trace), &pf_figures.planned_requests);

	switch (pf_judge(&settings->tuning, plan, outcome)) {
	case PF_KEEP:
		return 0;
	case PF_WARM:
		atomic_long_inc(&pf_figures.warm);
		return 0;
	case PF_STALE:
		return discard_stale(launch);
	case PF_ADVANCE:
		atomic_long_inc(&pf_figures.rescheduled);
		plan->header.steps++;
		err = schedule_plan(settings, plan);
		break;
	case PF_SETTLE:
		atomic_long_inc(&pf_figures.settled);
		plan->header.settled = true;
		break;
	}
	return err ?: pf_store_plan(launch->app, settings->directory, plan);
}

static void count_prefetch(const struct pf_plan *plan, const struct pf_outcome *outcome, s64 us)
{
	atomic_long_inc(&pf_figures.prefetched);
	atomic_long_add(plan->schedule.count, &pf_figures.prefetch_entries);
	atomic_long_add(outcome->read_bytes, &pf_figures.prefetch_bytes);
	atomic_long_add(us, &pf_figures.prefetch_us);
	atomic_long_add(outcome->stalls, &pf_figures.stalls);
	atomic_long_set(&pf_figures.queue_depth, plan->header.device.queue_depth);
	atomic_long_set(&pf_figures.latency_us, plan->header.device.latency_us);
	atomic_long_set(&pf_figures.kb_per_ms, plan->header.device.kb_per_ms);
	atomic_long_set(&pf_figures.shift_kb, plan->header.order.shift_kb);
	atomic_long_set(&pf_figures.merge_distance, plan->header.order.merge_distance);
	atomic_long_set(&pf_figures.bridge_kb, plan->header.order.bridge_kb);
	atomic_long_set(&pf_figures.hole_kb, plan->header.order.hole_kb);
}

static int serve(struct pf_launch *launch, struct pf_plan *plan)
{
	int stalls = atomic_read(&launch->stalls);
	struct pf_outcome outcome = {};
	ktime_t start = ktime_get();
	int err;

	trace_paralfetch_phase(launch->app->name, "prefetch");
	if (launch->settings.tuning.policy != PF_SORTED)
		complete_all(&launch->released);
	err = pf_fetch(launch, plan, &outcome);
	complete_all(&launch->released);
	if (err)
		return err == -ESTALE ? discard_stale(launch) : err;
	outcome.stalls = atomic_read(&launch->stalls) - stalls;
	count_prefetch(plan, &outcome, ktime_us_delta(ktime_get(), start));

	/* An app that is served well is quiet at once, so it is watched for as long as it took. */
	ends_within(launch, min_t(long, plan->header.duration_ms, launch->settings.timeout_ms));
	pf_monitor_end(launch);
	trace_paralfetch_phase(launch->app->name, "review");
	return review(launch, plan, &outcome);
}

/* Loads a plan, and schedules it anew if the settings have changed; @changed then says so. */
static int load_current(struct pf_app *app, const struct pf_settings *settings,
			struct pf_plan *plan, bool *changed)
{
	int err = pf_load_schedule(app, settings->directory, plan);
	struct pf_order wanted;

	if (err)
		return err;
	wanted = pf_choose_order(&settings->tuning, &plan->header);
	*changed = memcmp(&wanted, &plan->header.order, sizeof(wanted));
	if (!*changed)
		return 0;
	return pf_load_trace(app, settings->directory, plan) ?: schedule_plan(settings, plan);
}

int pf_reschedule(struct pf_app *app, const struct pf_settings *settings)
{
	struct pf_plan plan = {};
	bool changed;
	int err = 0;

	if (!load_current(app, settings, &plan, &changed) && changed)
		err = pf_store_plan(app, settings->directory, &plan);
	pf_plan_free(&plan);
	return err;
}

void pf_run_launch(struct pf_launch *launch)
{
	struct pf_app *app = launch->app;
	struct pf_plan plan = {};
	bool changed;
	int err = 0;

	if (!load_current(app, &launch->settings, &plan, &changed)) {
		err = serve(launch, &plan);
		if (!err && changed && READ_ONCE(app->planned))
			err = pf_reschedule(app, &launch->settings);
	} else if (!completion_done(&launch->released)) {
		/* An app that was let go has read some of its blocks, and must learn next time. */
		pf_plan_free(&plan);
		err = learn(launch, &plan);
	}
	pf_plan_free(&plan);
	if (err) {
		atomic_long_inc(&pf_figures.failures);
		pr_warn_ratelimited("cannot make or store the plan for %s in %s (error %d)\n",
				    app->name, launch->settings.directory, err);
	}
	trace_paralfetch_phase(app->name, "end");
}
