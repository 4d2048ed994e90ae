// SPDX-License-Identifier: GPL-2.0-only
/* /sys/kernel/mm/mars */
#include <linux/kobject.h>
#include <linux/log2.h>
#include <linux/mm.h>
#include <linux/sysfs.h>

#include "core.h"

struct setting {
	struct kobj_attribute attribute;
	unsigned int *value;
	unsigned int least;
	unsigned int most;
};

struct counter {
	struct kobj_attribute attribute;
	atomic_long_t *value;
};

static ssize_t setting_show(struct kobject *folder, struct kobj_attribute *file, char *text)
{
	return sysfs_emit(text, "%u\n", *container_of(file, struct setting, attribute)->value);
}

static int resize_extents(unsigned int kb)
{
	if (!is_power_of_2(kb))
		return -EINVAL;
	mars_settings.extent_kb = kb;
	return mars_enabled() ? mars_attach_areas() : 0;
}

static ssize_t setting_store(struct kobject *folder, struct kobj_attribute *file, const char *text,
			     size_t length)
{
	struct setting *setting = container_of(file, struct setting, attribute);
	unsigned int value;

	if (kstrtouint(text, 10, &value) || value < setting->least || value > setting->most)
		return -EINVAL;
	guard(mutex)(&mars_lock);
	if (setting->value == &mars_settings.extent_kb)
		return resize_extents(value) ?: length;
	WRITE_ONCE(*setting->value, value);
	return length;
}

static ssize_t enabled_show(struct kobject *folder, struct kobj_attribute *file, char *text)
{
	return sysfs_emit(text, "%d\n", mars_enabled());
}

static ssize_t enabled_store(struct kobject *folder, struct kobj_attribute *file, const char *text,
			     size_t length)
{
	bool enable;

	if (kstrtobool(text, &enable))
		return -EINVAL;
	guard(mutex)(&mars_lock);
	if (enable && !mars_enabled())
		return mars_enable() ?: length;
	if (!enable && mars_enabled())
		mars_disable();
	return length;
}

static ssize_t apps_show(struct kobject *folder, struct kobj_attribute *file, char *text)
{
	return mars_show_roles(text);
}

static ssize_t apps_store(struct kobject *folder, struct kobj_attribute *file, const char *text,
			  size_t length)
{
	static const char *const names[] = {
		[MARS_NONE] = "none", [MARS_APP] = "app", [MARS_SERVICE] = "service",
	};
	int role, role_at = 0;
	u64 cgroup;

	if (sscanf(text, "%llu %n", &cgroup, &role_at) != 1)
		return -EINVAL;
	role = sysfs_match_string(names, text + role_at);
	return role < 0 ? role : mars_set_role(cgroup, role) ?: length;
}

static ssize_t foreground_show(struct kobject *folder, struct kobj_attribute *file, char *text)
{
	return sysfs_emit(text, "%llu\n", READ_ONCE(mars_foreground));
}

static ssize_t foreground_store(struct kobject *folder, struct kobj_attribute *file,
				const char *text, size_t length)
{
	u64 cgroup;
	int owner;

	if (kstrtou64(text, 10, &cgroup))
		return -EINVAL;
	owner = cgroup ? mars_owner_of(cgroup) : 0;
	if (owner < 0)
		return owner;
	WRITE_ONCE(mars_foreground, cgroup);
	return length;
}

static ssize_t launch_show(struct kobject *folder, struct kobj_attribute *file, char *text)
{
	return sysfs_emit(text, "%d\n", mars_launching());
}

static ssize_t launch_store(struct kobject *folder, struct kobj_attribute *file, const char *text,
			    size_t length)
{
	u64 cgroup;

	if (kstrtou64(text, 10, &cgroup))
		return -EINVAL;
	guard(mutex)(&mars_lock);
	if (cgroup)
		return mars_launch_begin(cgroup) ?: length;
	mars_launch_end();
	return length;
}

static ssize_t reserve_kb_show(struct kobject *folder, struct kobj_attribute *file, char *text)
{
	return sysfs_emit(text, "%lu\n", READ_ONCE(mars_reserve_pages) << (PAGE_SHIFT - 10));
}

static ssize_t counter_show(struct kobject *folder, struct kobj_attribute *file, char *text)
{
	struct counter *counter = container_of(file, struct counter, attribute);

	return sysfs_emit(text, "%ld\n", atomic_long_read(counter->value));
}

#define SETTING(name, least, most) \
	{ __ATTR(name, 0644, setting_show, setting_store), &mars_settings.name, least, most }
#define COUNTER(name) { __ATTR(name, 0444, counter_show, NULL), &mars_counters.name }

static struct setting settings[] = {
	SETTING(extent_kb, 64, 16384),
	SETTING(gap_kb, 0, 1024),
	SETTING(reserve_limit_percent, 0, 50),
	SETTING(pause_writeback, 0, 1),
	SETTING(discard, 0, 1),
	SETTING(protect, 0, 1),
	SETTING(launch_limit_ms, 0, 60000),
};

static struct kobj_attribute controls[] = {
	__ATTR_RW(enabled), __ATTR_RW(apps), __ATTR_RW(foreground), __ATTR_RW(launch),
	__ATTR_RO(reserve_kb),
};

static struct counter counters[] = {
	COUNTER(launches),
	COUNTER(pages_placed),
	COUNTER(pages_unplaced),
	COUNTER(extents_opened),
	COUNTER(extents_refilled),
	COUNTER(extents_shared),
	COUNTER(extents_read),
	COUNTER(pages_read),
	COUNTER(gap_pages_read),
	COUNTER(read_requests),
	COUNTER(read_errors),
	COUNTER(extents_discarded),
	COUNTER(discard_requests),
	COUNTER(writeback_pauses),
	COUNTER(scans_spared),
};

int __init mars_sysfs_init(void)
{
	struct kobject *folder = kobject_create_and_add("mars", mm_kobj);
	struct kobject *stats = folder ? kobject_create_and_add("stats", folder) : NULL;
	int error = stats ? 0 : -ENOMEM;
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(settings) && !error; i++)
		error = sysfs_create_file(folder, &settings[i].attribute.attr);
	for (i = 0; i < ARRAY_SIZE(controls) && !error; i++)
		error = sysfs_create_file(folder, &controls[i].attr);
	for (i = 0; i < ARRAY_SIZE(counters) && !error; i++)
		error = sysfs_create_file(stats, &counters[i].attribute.attr);
	if (error) {
		kobject_put(stats);
		kobject_put(folder);
	}
	return error;
}
