// SPDX-License-Identifier: GPL-2.0-only
/* Turning it on and off, and the work that is done between launches. */
#include <linux/memcontrol.h>
#include <linux/workqueue.h>

#include "core.h"

#define CREATE_TRACE_POINTS
#include <trace/events/mars.h>

#define TENDING_PERIOD (HZ / 2)

DEFINE_STATIC_KEY_FALSE(mars_key);
DEFINE_MUTEX(mars_lock);
struct mars_counters mars_counters;
struct mars_settings mars_settings = {
	.extent_kb = 1024,
	.gap_kb = 64,
	.reserve_limit_percent = 33,
	.pause_writeback = 1,
	.discard = 1,
	.protect = 1,
	.launch_limit_ms = 5000,
};

static void tend(struct work_struct *work)
{
	if (!mars_enabled())
		return;
	mars_update_reserve();
	if (READ_ONCE(mars_settings.discard))
		mars_discard_if_idle();
	queue_delayed_work(system_unbound_wq, to_delayed_work(work), TENDING_PERIOD);
}

static DECLARE_DELAYED_WORK(tending, tend);

void mars_tend_now(void)
{
	mod_delayed_work(system_unbound_wq, &tending, 0);
}

int mars_enable(void)
{
	int error;

	if (mem_cgroup_disabled())
		return -EOPNOTSUPP;
	/* The hooks must be counting before any map is filled in. */
	static_branch_enable(&mars_key);
	error = mars_attach_areas();
	if (error)
		mars_disable();
	else
		mars_tend_now();
	return error;
}

void mars_disable(void)
{
	mars_launch_end();
	mars_stop_reading();
	mars_detach_areas();
	static_branch_disable(&mars_key);
	cancel_delayed_work_sync(&tending);
	mars_update_reserve();
}

static int __init mars_init(void)
{
	return mars_request_init() ?: mars_sysfs_init();
}
late_initcall(mars_init);
