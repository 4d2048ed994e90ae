// SPDX-License-Identifier: GPL-2.0-only
/* /sys/kernel/mm/asap: settings, the activity manager's commands, and counters. */
#include <linux/kobject.h>
#include <linux/mm.h>
#include <linux/slab.h>
#include <linux/string_helpers.h>

#include "audit.h"
#include "core.h"
#include "state.h"
#include "workers.h"

struct setting {
	struct kobj_attribute attribute;
	unsigned int *value;
	unsigned int least, most;
	int (*apply)(void);
	const char *const *names;	/* of the values from 0 to most, if they have any */
};

static ssize_t show_setting(struct kobject *kobj, struct kobj_attribute *attribute, char *text)
{
	const struct setting *setting = container_of(attribute, struct setting, attribute);
	unsigned int value = READ_ONCE(*setting->value);

	if (setting->names)
		return sysfs_emit(text, "%s\n", setting->names[value]);
	return sysfs_emit(text, "%u\n", value);
}

static int change_setting(const struct setting *setting, unsigned int value)
{
	unsigned int before;
	int error;

	guard(mutex)(&asap_mutex);
	asap_settle();
	before = *setting->value;
	WRITE_ONCE(*setting->value, value);
	error = setting->apply && value != before ? setting->apply() : 0;
	if (error) {
		WRITE_ONCE(*setting->value, before);
		setting->apply();
	}
	return error;
}

static ssize_t store_setting(struct kobject *kobj, struct kobj_attribute *attribute,
			     const char *text, size_t length)
{
	const struct setting *setting = container_of(attribute, struct setting, attribute);
	unsigned int value;

	if (setting->names)
		value = __sysfs_match_string(setting->names, setting->most + 1, text);
	else if (kstrtouint(text, 10, &value))
		return -EINVAL;
	if (value < setting->least || value > setting->most)
		return -EINVAL;
	return change_setting(setting, value) ?: length;
}

#define SETTING(name, ...) \
	{ __ATTR(name, 0644, show_setting, store_setting), &asap_settings.name, __VA_ARGS__ }

static const char *const policy_names[] = {
	[ASAP_CORES_ADAPTIVE] = "adaptive",
	[ASAP_CORES_BIG_1] = "big-1",
	[ASAP_CORES_BIG_4] = "big-4",
	[ASAP_CORES_LITTLE_1] = "little-1",
	[ASAP_CORES_LITTLE_4] = "little-4",
};

static struct setting settings[] = {
	SETTING(file, 0, 1, asap_workers_configure),
	SETTING(anon, 0, 1, asap_workers_configure),
	SETTING(audit, 0, 1, asap_audit_configure),
	SETTING(core_policy, 0, ARRAY_SIZE(policy_names) - 1, asap_workers_configure, policy_names),
	SETTING(reclaim_ahead, 0, 1),
	SETTING(batch_pages, 1, ASAP_MAX_BATCH),
	SETTING(timeout_switches, 1, ASAP_MAX_SWITCHES),
	SETTING(merge_gap_pages, 0, SZ_64K),
	SETTING(metadata_stride_pages, 0, SZ_1M),
	SETTING(large_file_percent, 0, 100),
	SETTING(profile_switches, 1, ASAP_MAX_SWITCHES),
	SETTING(profile_threshold, 0, ASAP_MAX_SWITCHES - 1),
};

/* A command takes a process id. Only attach, which has no function, takes one that is new. */
struct command {
	struct kobj_attribute attribute;
	int (*run)(struct asap_app *app);
};

static ssize_t store_command(struct kobject *kobj, struct kobj_attribute *attribute,
			     const char *text, size_t length)
{
	const struct command *command = container_of(attribute, struct command, attribute);
	struct asap_app *app;
	pid_t pid;

	if (kstrtoint(text, 10, &pid))
		return -EINVAL;
	guard(mutex)(&asap_mutex);
	if (!command->run)
		return asap_app_attach(pid) ?: length;
	app = asap_app_find(pid);
	return (app ? command->run(app) : -ESRCH) ?: length;
}

#define COMMAND(name, run) { __ATTR(name, 0200, NULL, store_command), run }

static struct command commands[] = {
	COMMAND(attach, NULL),
	COMMAND(detach, asap_app_detach),
	COMMAND(profile, asap_app_profile),
	COMMAND(switch_begin, asap_switch_begin),
	COMMAND(switch_end, asap_switch_end),
};

/* Takes one line of the form that /proc/asap/candidates has: PID FIRST_PAGE PAGES PATH. */
static ssize_t add_candidate_store(struct kobject *kobj, struct kobj_attribute *attribute,
				   const char *text, size_t length)
{
	char *name __free(kfree) = NULL;
	unsigned long start, pages;
	struct asap_app *app;
	int name_offset = 0;
	pid_t pid;

	if (sscanf(text, "%d %lu %lu %n", &pid, &start, &pages, &name_offset) != 3 ||
	    !name_offset || !pages || start >= ASAP_PAGE_LIMIT || pages > ASAP_PAGE_LIMIT - start)
		return -EINVAL;
	name = kstrndup(text + name_offset, strcspn(text + name_offset, "\n"), GFP_KERNEL);
	if (!name)
		return -ENOMEM;
	string_unescape_inplace(name, UNESCAPE_OCTAL);

	guard(mutex)(&asap_mutex);
	app = asap_app_find(pid);
	if (!app)
		return -ESRCH;
	return asap_app_add_candidate(app, name, (struct asap_extent){ start, start + pages }) ?:
	       length;
}

static ssize_t log_bytes_show(struct kobject *kobj, struct kobj_attribute *attribute, char *text)
{
	return sysfs_emit(text, "%zu\n", asap_log_bytes());
}

static struct kobj_attribute add_candidate = __ATTR_WO(add_candidate);
static struct kobj_attribute log_bytes = __ATTR_RO(log_bytes);

static ssize_t show_counter(struct kobject *kobj, struct kobj_attribute *attribute, char *text);

#define COUNTER(name) __ATTR(name, 0444, show_counter, NULL)

static struct kobj_attribute counters[ASAP_NR_COUNTERS] = {
	[ASAP_SWITCHES] = COUNTER(switches),
	[ASAP_SWITCHES_CUT_SHORT] = COUNTER(switches_cut_short),
	[ASAP_LOG_OVERFLOWS] = COUNTER(log_overflows),
	[ASAP_THREADS_HURRIED] = COUNTER(threads_hurried),
	[ASAP_RECLAIMED] = COUNTER(reclaimed),
	[ASAP_FILE_PREPAGED] = COUNTER(file_prepaged),
	[ASAP_FILE_INSERTED] = COUNTER(file_inserted),
	[ASAP_FILE_EVICTED] = COUNTER(file_evicted),
	[ASAP_ANON_PREPAGED] = COUNTER(anon_prepaged),
	[ASAP_ANON_INSERTED] = COUNTER(anon_inserted),
	[ASAP_ANON_PROMOTED] = COUNTER(anon_promoted),
	[ASAP_ANON_EVICTED] = COUNTER(anon_evicted),
	[ASAP_BEGIN_NS] = COUNTER(begin_ns),
	[ASAP_PREPAGE_NS] = COUNTER(prepage_ns),
	[ASAP_END_NS] = COUNTER(end_ns),
	[ASAP_UPDATE_NS] = COUNTER(update_ns),
	[ASAP_AUDIT_FILE_USED] = COUNTER(audit_file_used),
	[ASAP_AUDIT_FILE_WASTED] = COUNTER(audit_file_wasted),
	[ASAP_AUDIT_FILE_MISSED] = COUNTER(audit_file_missed),
	[ASAP_AUDIT_ANON_USED] = COUNTER(audit_anon_used),
	[ASAP_AUDIT_ANON_WASTED] = COUNTER(audit_anon_wasted),
	[ASAP_AUDIT_ANON_MISSED] = COUNTER(audit_anon_missed),
};

static ssize_t show_counter(struct kobject *kobj, struct kobj_attribute *attribute, char *text)
{
	return sysfs_emit(text, "%ld\n", atomic_long_read(&asap_counters[attribute - counters]));
}

static int __init create_files(struct kobject *folder)
{
	static struct attribute *controls[2 + ARRAY_SIZE(settings) + ARRAY_SIZE(commands) + 1];
	static struct attribute *stats[ASAP_NR_COUNTERS + 1];
	static const struct attribute_group control_group = { .attrs = controls };
	static const struct attribute_group stats_group = { .name = "stats", .attrs = stats };
	struct attribute **next = controls;
	unsigned int i;

	*next++ = &add_candidate.attr;
	*next++ = &log_bytes.attr;
	for (i = 0; i < ARRAY_SIZE(settings); i++)
		*next++ = &settings[i].attribute.attr;
	for (i = 0; i < ARRAY_SIZE(commands); i++)
		*next++ = &commands[i].attribute.attr;
	for (i = 0; i < ASAP_NR_COUNTERS; i++)
		stats[i] = &counters[i].attr;
	return sysfs_create_group(folder, &control_group) ?:
	       sysfs_create_group(folder, &stats_group);
}

static int __init asap_init(void)
{
	struct kobject *folder = kobject_create_and_add("asap", mm_kobj);
	int error;

	if (!folder)
		return -ENOMEM;
	error = create_files(folder) ?: asap_proc_init();
	if (error)
		kobject_put(folder);
	return error;
}
late_initcall(asap_init);
