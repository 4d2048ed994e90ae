/* SPDX-License-Identifier: GPL-2.0-only */
#undef TRACE_SYSTEM
#define TRACE_SYSTEM hybrid_cache

#if !defined(_TRACE_HYBRID_CACHE_H) || defined(TRACE_HEADER_MULTI_READ)
#define _TRACE_HYBRID_CACHE_H

#include <linux/tracepoint.h>

/* In the order of enum hc_tier */
#define show_hc_tier(tier) \
	__print_symbolic(tier, { 0, "none" }, { 1, "dram" }, { 2, "pcm" })

/* A request for a page, and the tier in which the policy had it. */
TRACE_EVENT(hybrid_cache_access,
	TP_PROTO(unsigned long pfn, int tier, bool write, bool foreground),
	TP_ARGS(pfn, tier, write, foreground),

	TP_STRUCT__entry(__field(unsigned long, pfn)
			 __field(int, tier)
			 __field(bool, write)
			 __field(bool, foreground)),

	TP_fast_assign(__entry->pfn = pfn;
		       __entry->tier = tier;
		       __entry->write = write;
		       __entry->foreground = foreground;),

	TP_printk("pfn=%#lx tier=%s op=%s state=%s", __entry->pfn,
		  show_hc_tier(__entry->tier), __entry->write ? "W" : "R",
		  __entry->foreground ? "fg" : "bg")
);

/* The policy has admitted, promoted, demoted or evicted a page. */
TRACE_EVENT(hybrid_cache_decision,
	TP_PROTO(unsigned long pfn, int from, int to, unsigned int references),
	TP_ARGS(pfn, from, to, references),

	TP_STRUCT__entry(__field(unsigned long, pfn)
			 __field(int, from)
			 __field(int, to)
			 __field(unsigned int, references)),

	TP_fast_assign(__entry->pfn = pfn;
		       __entry->from = from;
		       __entry->to = to;
		       __entry->references = references;),

	TP_printk("pfn=%#lx from=%s to=%s references=%u", __entry->pfn,
		  show_hc_tier(__entry->from), show_hc_tier(__entry->to),
		  __entry->references)
);

/* A page's data has moved to another frame, whoever moved it. */
TRACE_EVENT(hybrid_cache_migration,
	TP_PROTO(unsigned long from_pfn, unsigned long pfn, int tier),
	TP_ARGS(from_pfn, pfn, tier),

	TP_STRUCT__entry(__field(unsigned long, from_pfn)
			 __field(unsigned long, pfn)
			 __field(int, tier)),

	TP_fast_assign(__entry->from_pfn = from_pfn;
		       __entry->pfn = pfn;
		       __entry->tier = tier;),

	TP_printk("from_pfn=%#lx pfn=%#lx tier=%s", __entry->from_pfn,
		  __entry->pfn, show_hc_tier(__entry->tier))
);

#endif /* _TRACE_HYBRID_CACHE_H */

#include <trace/define_trace.h>
