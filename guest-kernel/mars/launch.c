// SPDX-License-Identifier: GPL-2.0-only
/* The span of a launch, and the write-back that waits for its end (section 3.4). */
#include <linux/backing-dev-defs.h>
#include <linux/jiffies.h>
#include <linux/mm.h>
#include <linux/writeback.h>
#include <trace/events/mars.h>

#include "core.h"

/* How long a sync, reclaim or a throttled writer may have to wait for a paused flusher. */
#define PAUSE_STEP (HZ / 50)

static bool app_is_starting;
static unsigned long deadline;

int mars_launch_begin(u64 cgroup)
{
	int owner = mars_enabled() ? mars_owner_of(cgroup) : -ENODEV;

	if (owner < 0)
		return owner;
	trace_mars_launch(cgroup, owner);
	atomic_long_inc(&mars_counters.launches);
	WRITE_ONCE(deadline, jiffies + msecs_to_jiffies(mars_settings.launch_limit_ms));
	WRITE_ONCE(app_is_starting, true);
	mars_update_reserve();
	mars_read_app(owner);
	return 0;
}

void mars_launch_end(void)
{
	trace_mars_launch(0, 0);
	WRITE_ONCE(app_is_starting, false);
	mars_tend_now();
}

/* Until the app is ready and its extents are in, or until the limit if that comes first. */
bool mars_launching(void)
{
	return (READ_ONCE(app_is_starting) || mars_reading()) &&
	       time_before(jiffies, READ_ONCE(deadline));
}

static bool flusher_is_needed(struct bdi_writeback *wb)
{
	unsigned long background, limit;

	if (!list_empty(&wb->work_list) || test_bit(WB_start_all, &wb->state) ||
	    READ_ONCE(wb->dirty_exceeded))
		return true;
	/* Writers are throttled from halfway between the two. */
	global_dirty_limits(&background, &limit);
	return global_node_page_state(NR_FILE_DIRTY) >= (background + limit) / 2;
}

/* Only periodic and background write-back come here. fsync writes its pages itself. */
void __mars_pause_writeback(struct bdi_writeback *wb)
{
	unsigned long began = jiffies, limit = READ_ONCE(deadline);
	bool paused = false;

	while (READ_ONCE(mars_settings.pause_writeback) && mars_launching() &&
	       time_before(jiffies, limit) && !flusher_is_needed(wb)) {
		if (!paused)
			atomic_long_inc(&mars_counters.writeback_pauses);
		paused = true;
		schedule_timeout_idle(PAUSE_STEP);
	}
	if (paused)
		trace_mars_writeback_paused(jiffies_to_msecs(jiffies - began));
}
