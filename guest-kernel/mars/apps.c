// SPDX-License-Identifier: GPL-2.0-only
/* What the activity manager has said about its apps, and who is kept out of swap (section 3.2). */
#include <linux/cgroup.h>
#include <linux/memcontrol.h>
#include <linux/sysfs.h>
#include <linux/xarray.h>

#include "core.h"

u64 mars_foreground;
/* By cgroup id, which is never used twice. */
static DEFINE_XARRAY(roles);

int mars_owner_of(u64 id)
{
	struct cgroup *cgroup = cgroup_get_from_id(id);
	struct cgroup_subsys_state *css;
	int owner = -EOPNOTSUPP;

	if (IS_ERR(cgroup))
		return PTR_ERR(cgroup);
	/* Without a memory controller of its own, its pages cannot be told from its parent's. */
	css = cgroup_get_e_css(cgroup, &memory_cgrp_subsys);
	if (css) {
		if (css->cgroup == cgroup)
			owner = mem_cgroup_id(mem_cgroup_from_css(css));
		css_put(css);
	}
	cgroup_put(cgroup);
	return owner;
}

int mars_set_role(u64 cgroup, enum mars_role role)
{
	int owner;

	if (role == MARS_NONE) {
		xa_erase(&roles, cgroup);
		return 0;
	}
	owner = mars_owner_of(cgroup);
	return owner < 0 ? owner : xa_err(xa_store(&roles, cgroup, xa_mk_value(role), GFP_KERNEL));
}

ssize_t mars_show_roles(char *text)
{
	unsigned long cgroup;
	int length = 0;
	void *role;

	xa_for_each(&roles, cgroup, role)
		length += sysfs_emit_at(text, length, "%lu %s\n", cgroup,
					xa_to_value(role) == MARS_APP ? "app" : "service");
	return length;
}

static enum mars_role role_of(struct mem_cgroup *memcg)
{
	return xa_to_value(xa_load(&roles, cgroup_id(memcg->css.cgroup)));
}

static bool is_foreground(struct mem_cgroup *memcg)
{
	return cgroup_id(memcg->css.cgroup) == READ_ONCE(mars_foreground);
}

bool __mars_spares(struct mem_cgroup *memcg)
{
	if (!READ_ONCE(mars_settings.protect) ||
	    (!is_foreground(memcg) && role_of(memcg) != MARS_SERVICE))
		return false;
	atomic_long_inc(&mars_counters.scans_spared);
	return true;
}

unsigned long mars_largest_background_swap(void)
{
	struct mem_cgroup *memcg = NULL;
	unsigned long largest = 0;

	while ((memcg = mem_cgroup_iter(NULL, memcg, NULL)))
		if (role_of(memcg) == MARS_APP && !is_foreground(memcg))
			largest = max(largest, page_counter_read(&memcg->swap));
	return largest;
}
