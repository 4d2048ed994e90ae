// SPDX-License-Identifier: GPL-2.0-only
/*
 * Tells Linux's own memory tiering that a node without CPUs is slower than DRAM,
 * as ACPI's HMAT would and a device tree cannot. Otherwise that baseline has
 * nowhere to demote to. It changes nothing while tiering is off.
 */
#include <linux/memory-tiers.h>
#include <linux/notifier.h>

static int rate_node(struct notifier_block *block, unsigned long node,
		     void *distance)
{
	if (node_state(node, N_CPU))
		return NOTIFY_OK;
	*(int *)distance = 2 * MEMTIER_ADISTANCE_DRAM;
	return NOTIFY_STOP;
}

static struct notifier_block node_rater = {
	.notifier_call = rate_node,
	/* After anything that has real figures */
	.priority = -1,
};

static int __init hybrid_cache_tier_init(void)
{
	return register_mt_adistance_algorithm(&node_rater);
}
device_initcall(hybrid_cache_tier_init);
