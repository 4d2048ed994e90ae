// SPDX-License-Identifier: GPL-2.0-only
/*
 * Scheduling for a device without a queue. It does one thing at a time, so the moment at which each
 * entry of a schedule arrives can be worked out. Large thresholds save requests but hold back what
 * the app needs first; the best ones depend on how much the app computes between its reads.
 */

#include <linux/math64.h>
#include <linux/mm.h>
#include <linux/sched.h>
#include <linux/slab.h>

#include "plan.h"

static const u32 shifts_kb[] = { 4, 32, 256 };
static const u32 distances[] = { 16, 64, 512 };

/* How long the app will wait in all: the most by which an entry arrives after it is due. */
u64 pf_forecast_wait_us(const struct pf_list *schedule, const struct pf_device *device)
{
	u64 requests = 0, pages = 0, wait = 0;
	u32 due = PF_NEVER_DUE;

	for (u32 i = 0; i < schedule->count; i++) {
		const struct pf_entry *entry = &schedule->entries[i];
		u64 arrival;

		pages += entry->count;
		due = min(due, entry->due_us);
		if (i + 1 < schedule->count && entry[1].flags & PF_JOINS) {
			pages += pf_gap(entry, entry + 1);
			continue;
		}
		arrival = ++requests * device->latency_us +
			  div_u64((pages << (PAGE_SHIFT - 10)) * USEC_PER_MSEC,
				  max(device->kb_per_ms, 1U));
		if (arrival > due)
			wait = max(wait, arrival - due);
		due = PF_NEVER_DUE;
	}
	return wait;
}

/* Tries each pair of thresholds on @plan's trace, and notes the best in its header. */
int pf_fit_to_launch(struct pf_plan *plan)
{
	struct pf_header *header = &plan->header;
	struct pf_order order = pf_order_for_device(&header->device);
	struct pf_list schedule = {};
	u64 least = U64_MAX;
	int err = 0;

	if (pf_has_queue(&header->device) || !header->device.latency_us)
		return 0;
	for (size_t i = 0; i < ARRAY_SIZE(shifts_kb) * ARRAY_SIZE(distances) && !err; i++) {
		u64 wait;

		order.shift_kb = shifts_kb[i / ARRAY_SIZE(distances)];
		order.merge_distance = distances[i % ARRAY_SIZE(distances)];
		err = pf_schedule(&plan->trace, &order, &schedule);
		wait = pf_forecast_wait_us(&schedule, &header->device);
		if (!err && wait < least) {
			least = wait;
			header->fitted_shift_kb = order.shift_kb;
			header->fitted_distance = order.merge_distance;
		}
		cond_resched();
	}
	kvfree(schedule.entries);
	return err;
}
