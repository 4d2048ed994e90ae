/* SPDX-License-Identifier: GPL-2.0-only */
#undef TRACE_SYSTEM
#define TRACE_SYSTEM paralfetch

#if !defined(_TRACE_PARALFETCH_H) || defined(TRACE_HEADER_MULTI_READ)
#define _TRACE_PARALFETCH_H

#include <linux/tracepoint.h>

TRACE_EVENT(paralfetch_phase,
	TP_PROTO(const char *app, const char *phase),
	TP_ARGS(app, phase),
	TP_STRUCT__entry(
		__string(app, app)
		__string(phase, phase)
	),
	TP_fast_assign(
		__assign_str(app);
		__assign_str(phase);
	),
	TP_printk("app=%s phase=%s", __get_str(app), __get_str(phase))
);

DECLARE_EVENT_CLASS(paralfetch_range,
	TP_PROTO(dev_t dev, u32 ino, u64 start, u32 count),
	TP_ARGS(dev, ino, start, count),
	TP_STRUCT__entry(
		__field(u64, start)
		__field(dev_t, dev)
		__field(u32, ino)
		__field(u32, count)
	),
	TP_fast_assign(
		__entry->start = start;
		__entry->dev = dev;
		__entry->ino = ino;
		__entry->count = count;
	),
	TP_printk("dev=%d:%d ino=%u start=%llu count=%u", MAJOR(__entry->dev),
		  MINOR(__entry->dev), __entry->ino, __entry->start, __entry->count)
);

/* The prefetch thread asks for an entry of the plan. The inode of metadata is 0. */
DEFINE_EVENT(paralfetch_range, paralfetch_fetch,
	TP_PROTO(dev_t dev, u32 ino, u64 start, u32 count),
	TP_ARGS(dev, ino, start, count)
);

/* The app read something that its plan does not know of. */
DEFINE_EVENT(paralfetch_range, paralfetch_untraced,
	TP_PROTO(dev_t dev, u32 ino, u64 start, u32 count),
	TP_ARGS(dev, ino, start, count)
);

TRACE_EVENT(paralfetch_schedule,
	TP_PROTO(u32 traced, u32 scheduled, u32 shift_kb, u32 merge_distance),
	TP_ARGS(traced, scheduled, shift_kb, merge_distance),
	TP_STRUCT__entry(
		__field(u32, traced)
		__field(u32, scheduled)
		__field(u32, shift_kb)
		__field(u32, merge_distance)
	),
	TP_fast_assign(
		__entry->traced = traced;
		__entry->scheduled = scheduled;
		__entry->shift_kb = shift_kb;
		__entry->merge_distance = merge_distance;
	),
	TP_printk("traced=%u scheduled=%u shift_kb=%u merge_distance=%u", __entry->traced,
		  __entry->scheduled, __entry->shift_kb, __entry->merge_distance)
);

#endif

#include <trace/define_trace.h>
