// SPDX-License-Identifier: GPL-2.0-only
/* The choice of thresholds, and dynamic scheduling (§3.3). */

#include <linux/minmax.h>
#include <linux/string.h>

#include "plan.h"

/* Table 2, and the increments of §3.3. */
#define QUEUED_SHIFT_KB		64
#define UNQUEUED_SHIFT_KB	4
#define FIRST_DISTANCE		8
#define SHIFT_STEP_KB		16
#define DISTANCE_STEP		4

/*
 * A launch that the device's bandwidth limits never stops stalling, so the paper's rule alone
 * would not end. This many steps reach the shift of 256 KB that §5.2 finds harmful.
 */
#define MAX_STEPS		12

static bool follows_device(const struct pf_tuning *tuning, const struct pf_device *device)
{
	return tuning->thresholds == PF_FROM_DEVICE && device->latency_us;
}

/* What the device could have transferred in the time that one small request takes. */
static u32 request_cost_kb(const struct pf_device *device)
{
	return min_t(u64, (u64)device->latency_us * device->kb_per_ms / 1000, U16_MAX);
}

/* How many requests' fixed costs a queue is taken to overlap. */
#define QUEUED_OVERLAP		4

/*
 * The longer a request takes, the more it is worth reordering to save one. A queue overlaps those
 * times, if the shift fills it. Without one they add up, and it pays to read across a gap that
 * takes less time than a request. docs/paralfetch.md has the measurements behind the factors.
 */
struct pf_order pf_order_for_device(const struct pf_device *device)
{
	struct pf_order order = { .policy = PF_PARALFETCH, .trim = true, .gather = true };
	u32 cost_kb = request_cost_kb(device);

	if (pf_has_queue(device)) {
		order.shift_kb = min(device->queue_depth, 64U) * 2;
		order.merge_distance = clamp(device->latency_us / 4, 8U, 256U);
		order.hole_kb = max(cost_kb / QUEUED_OVERLAP, 4U);
	} else {
		order.bridge_kb = min_t(u32, cost_kb * 3 / 4, PF_MAX_BRIDGE_KB);
		order.hole_kb = max(cost_kb * 3 / 4, 4U);
	}
	return order;
}

struct pf_order pf_choose_order(const struct pf_tuning *tuning, const struct pf_header *header)
{
	const struct pf_device *device = &header->device;
	u32 steps = tuning->dynamic ? header->steps : 0;
	struct pf_order order = { .policy = tuning->policy };

	if (tuning->policy == PF_PARALFETCH && follows_device(tuning, device)) {
		order = pf_order_for_device(device);
		order.shift_kb = header->fitted_shift_kb ?: order.shift_kb;
		order.merge_distance = header->fitted_distance ?: order.merge_distance;
	} else if (tuning->policy == PF_PARALFETCH) {
		order.shift_kb = pf_has_queue(device) ? QUEUED_SHIFT_KB : UNQUEUED_SHIFT_KB;
		order.merge_distance = FIRST_DISTANCE;
	}
	/* FAST replays requests as they were; GSoC Prefetch knows only referenced pages (§2.3). */
	order.trim = tuning->trim && tuning->policy != PF_INORDER;
	if (tuning->policy != PF_PARALFETCH)
		return order;

	if (pf_has_queue(device))
		order.shift_kb += steps * SHIFT_STEP_KB;
	else
		order.merge_distance += steps * DISTANCE_STEP;

	if (tuning->shift_kb != PF_AUTO)
		order.shift_kb = tuning->shift_kb;
	if (tuning->merge_distance != PF_AUTO)
		order.merge_distance = tuning->merge_distance;
	if (tuning->hole_kb != PF_AUTO)
		order.hole_kb = tuning->hole_kb;
	if (tuning->bridge_kb != PF_AUTO) {
		order.gather = true;
		order.bridge_kb = tuning->bridge_kb;
	}
	return order;
}

/* How much may be in flight; 0 leaves the limit to the block layer. */
u32 pf_choose_window_kb(const struct pf_tuning *tuning, const struct pf_device *device)
{
	if (tuning->policy != PF_PARALFETCH)
		return 0;
	if (tuning->window_kb != PF_AUTO)
		return tuning->window_kb;
	if (!follows_device(tuning, device))
		return 0;
	return max(32 * request_cost_kb(device), 2048U);
}

static bool can_advance(const struct pf_tuning *tuning, const struct pf_header *header)
{
	struct pf_header advanced = *header;
	struct pf_order next;

	advanced.steps++;
	next = pf_choose_order(tuning, &advanced);
	return header->steps < MAX_STEPS && memcmp(&next, &header->order, sizeof(next));
}

/* What to do with a plan after a launch that used it. */
enum pf_verdict pf_judge(const struct pf_tuning *tuning, const struct pf_plan *plan,
			 const struct pf_outcome *outcome)
{
	u64 requests = pf_count_requests(&plan->trace);

	/* §4.3 */
	if (outcome->changed_files || outcome->untraced * 100ULL > requests * tuning->stale_percent)
		return PF_STALE;
	if (outcome->read_bytes < outcome->planned_bytes / 2)
		return PF_WARM;
	if (tuning->policy != PF_PARALFETCH || !tuning->dynamic || plan->header.settled)
		return PF_KEEP;
	if (outcome->stalls * 100ULL < (u64)plan->schedule.count * tuning->stall_percent)
		return PF_SETTLE;
	return can_advance(tuning, &plan->header) ? PF_ADVANCE : PF_SETTLE;
}
