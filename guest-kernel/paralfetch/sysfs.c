// SPDX-License-Identifier: GPL-2.0-only
/* /sys/kernel/mm/paralfetch; docs/paralfetch.md describes each file. */

#include <linux/kobject.h>
#include <linux/namei.h>
#include <linux/paralfetch.h>
#include <linux/sizes.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "launch.h"

/* A number within limits, or one of some words. A lower limit of PF_AUTO allows "auto". */
struct setting {
	struct kobj_attribute attribute;
	int *value;
	int min, max;
	const char *const *words;
};

static ssize_t setting_show(struct kobject *kobj, struct kobj_attribute *attribute, char *buf)
{
	struct setting *setting = container_of(attribute, struct setting, attribute);
	int value = READ_ONCE(*setting->value);

	if (setting->words)
		return sysfs_emit(buf, "%s\n", setting->words[value]);
	return value == PF_AUTO ? sysfs_emit(buf, "auto\n") : sysfs_emit(buf, "%d\n", value);
}

static ssize_t setting_store(struct kobject *kobj, struct kobj_attribute *attribute,
			     const char *buf, size_t count)
{
	struct setting *setting = container_of(attribute, struct setting, attribute);
	int value;

	if (setting->words)
		value = __sysfs_match_string(setting->words, setting->max + 1, buf);
	else if (sysfs_streq(buf, "auto"))
		value = PF_AUTO;
	else if (kstrtoint(buf, 10, &value) || value < 0)
		return -EINVAL;
	if (value < setting->min || value > setting->max)
		return -EINVAL;

	guard(mutex)(&pf_lock);
	WRITE_ONCE(*setting->value, value);
	return count;
}

#define SETTING(name, owner, ...) \
	{ __ATTR(name, 0644, setting_show, setting_store), &(owner).name, __VA_ARGS__ }

static const char *const policies[] = {
	[PF_PARALFETCH] = "paralfetch", [PF_SORTED] = "sorted", [PF_INORDER] = "inorder"
};

static const char *const thresholds[] = { [PF_FROM_DEVICE] = "device", [PF_FROM_PAPER] = "paper" };
static const char *const triggers[] = { [PF_MANUAL] = "manual", [PF_AUTOMATIC] = "automatic" };

static struct setting settings[] = {
	SETTING(policy, pf_settings.tuning, 0, ARRAY_SIZE(policies) - 1, policies),
	SETTING(thresholds, pf_settings.tuning, 0, ARRAY_SIZE(thresholds) - 1, thresholds),
	SETTING(shift_kb, pf_settings.tuning, PF_AUTO, SZ_1M),
	SETTING(merge_distance, pf_settings.tuning, PF_AUTO, PF_MAX_ENTRIES),
	SETTING(bridge_kb, pf_settings.tuning, PF_AUTO, PF_MAX_BRIDGE_KB),
	SETTING(hole_kb, pf_settings.tuning, PF_AUTO, SZ_1K),
	SETTING(window_kb, pf_settings.tuning, PF_AUTO, SZ_1M),
	SETTING(trim, pf_settings.tuning, 0, 1),
	SETTING(dynamic, pf_settings.tuning, 0, 1),
	SETTING(stall_percent, pf_settings.tuning, 0, 1000),
	SETTING(stale_percent, pf_settings.tuning, 0, 1000),
	SETTING(trigger, pf_settings, 0, ARRAY_SIZE(triggers) - 1, triggers),
	SETTING(trace_faults, pf_settings, 0, 1),
	SETTING(find_metadata, pf_settings, 0, 1),
	SETTING(quiet_reads, pf_settings, 0, INT_MAX),
	SETTING(timeout_ms, pf_settings, 1, 600 * MSEC_PER_SEC),
};

/* A file to which one line of text is written. */
struct command {
	struct kobj_attribute attribute;
	int (*run)(const char *line);
};

static ssize_t command_store(struct kobject *kobj, struct kobj_attribute *attribute,
			     const char *buf, size_t count)
{
	struct command *command = container_of(attribute, struct command, attribute);
	char *line = kstrndup(buf, count - (buf[count - 1] == '\n'), GFP_KERNEL);
	int err;

	if (!line)
		return -ENOMEM;
	err = *line ? command->run(line) : -EINVAL;
	kfree(line);
	return err ?: count;
}

static ssize_t enabled_show(struct kobject *kobj, struct kobj_attribute *attribute, char *buf)
{
	return sysfs_emit(buf, "%d\n", static_key_enabled(&paralfetch_enabled));
}

static int set_enabled(const char *line)
{
	bool enabled;

	return kstrtobool(line, &enabled) ?: pf_set_enabled(enabled);
}

static ssize_t directory_show(struct kobject *kobj, struct kobj_attribute *attribute, char *buf)
{
	guard(mutex)(&pf_lock);
	return sysfs_emit(buf, "%s\n", pf_settings.directory);
}

static int set_directory(const char *line)
{
	struct path path;
	int err;

	if (line[0] != '/' || strlen(line) >= sizeof(pf_settings.directory))
		return -EINVAL;
	err = kern_path(line, LOOKUP_FOLLOW | LOOKUP_DIRECTORY, &path);
	if (err)
		return err;
	path_put(&path);

	guard(mutex)(&pf_lock);
	strscpy(pf_settings.directory, line);
	return 0;
}

/* A program is known by the path that exec sees, which has no symbolic links. */
static int with_app_name(const char *line, int (*action)(const char *name))
{
	char *buffer __free(kfree) = NULL;
	struct path path;
	char *name;
	int err;

	if (line[0] != '/')
		return action(line);
	buffer = kmalloc(PATH_MAX, GFP_KERNEL);
	err = buffer ? kern_path(line, LOOKUP_FOLLOW, &path) : -ENOMEM;
	if (err)
		return err;
	name = d_path(&path, buffer, PATH_MAX);
	path_put(&path);
	return IS_ERR(name) ? PTR_ERR(name) : action(name);
}

static int select_app(const char *name)
{
	return pf_choose_app(name, PF_SELECTED);
}

static int exclude_app(const char *name)
{
	return pf_choose_app(name, PF_EXCLUDED);
}

static int run_select(const char *line)
{
	return with_app_name(line, select_app);
}

static int run_exclude(const char *line)
{
	return with_app_name(line, exclude_app);
}

static int run_forget(const char *line)
{
	return with_app_name(line, pf_forget_app);
}

static int run_finish(const char *line)
{
	pf_finish_launches();
	return 0;
}

static int run_reschedule(const char *line)
{
	return pf_reschedule_apps();
}

static struct command commands[] = {
	{ __ATTR(enabled, 0644, enabled_show, command_store), set_enabled },
	{ __ATTR(directory, 0644, directory_show, command_store), set_directory },
	{ __ATTR(launch, 0200, NULL, command_store), pf_launch_by_name },
	{ __ATTR(select, 0200, NULL, command_store), run_select },
	{ __ATTR(exclude, 0200, NULL, command_store), run_exclude },
	{ __ATTR(forget, 0200, NULL, command_store), run_forget },
	{ __ATTR(finish, 0200, NULL, command_store), run_finish },
	{ __ATTR(reschedule, 0200, NULL, command_store), run_reschedule },
};

struct figure {
	struct kobj_attribute attribute;
	atomic_long_t *value;
};

static ssize_t figure_show(struct kobject *kobj, struct kobj_attribute *attribute, char *buf)
{
	struct figure *figure = container_of(attribute, struct figure, attribute);

	return sysfs_emit(buf, "%ld\n", atomic_long_read(figure->value));
}

#define FIGURE(name) (&(&(struct figure){ __ATTR(name, 0444, figure_show, NULL), \
					  &pf_figures.name })->attribute.attr)

static struct attribute *counter_files[] = {
	FIGURE(learned), FIGURE(prefetched), FIGURE(warm), FIGURE(rescheduled), FIGURE(settled),
	FIGURE(stale_plans), FIGURE(rejected_plans), FIGURE(failures), FIGURE(traced_requests),
	FIGURE(traced_bytes), FIGURE(unused_bytes), FIGURE(found_metadata_blocks),
	FIGURE(found_cached_pages), FIGURE(planned_requests), FIGURE(prefetch_entries),
	FIGURE(prefetch_bytes), FIGURE(prefetch_us), FIGURE(stalls), FIGURE(untraced_requests),
	FIGURE(untraced_bytes), FIGURE(bridged_bytes), NULL
};

static struct attribute *gauge_files[] = {
	FIGURE(queue_depth), FIGURE(latency_us), FIGURE(kb_per_ms), FIGURE(shift_kb),
	FIGURE(merge_distance), FIGURE(bridge_kb), FIGURE(hole_kb), FIGURE(window_kb), NULL
};

static struct attribute *top_files[ARRAY_SIZE(settings) + ARRAY_SIZE(commands) + 1];

static const struct attribute_group *groups[] = {
	&(const struct attribute_group){ .attrs = top_files },
	&(const struct attribute_group){ .name = "stats", .attrs = counter_files },
	&(const struct attribute_group){ .name = "last", .attrs = gauge_files },
	NULL
};

int __init pf_sysfs_init(void)
{
	struct kobject *root = kobject_create_and_add("paralfetch", mm_kobj);
	struct attribute **file = top_files;
	int err;

	if (!root)
		return -ENOMEM;
	for (size_t i = 0; i < ARRAY_SIZE(settings); i++)
		*file++ = &settings[i].attribute.attr;
	for (size_t i = 0; i < ARRAY_SIZE(commands); i++)
		*file++ = &commands[i].attribute.attr;
	err = sysfs_create_groups(root, groups);
	if (err)
		kobject_put(root);
	return err;
}
