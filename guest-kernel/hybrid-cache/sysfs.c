// SPDX-License-Identifier: GPL-2.0-only
/* /sys/kernel/mm/hybrid_cache */
#include <linux/hybrid_cache.h>
#include <linux/kobject.h>
#include <linux/mutex.h>
#include <linux/sysfs.h>

#include "hybrid-cache.h"

static DEFINE_MUTEX(control_lock);
static unsigned long wanted_pages[HC_TIERS];

static ssize_t enabled_show(struct kobject *kobj, struct kobj_attribute *attr,
			    char *buf)
{
	return sysfs_emit(buf, "%d\n", hybrid_cache_enabled());
}

static ssize_t enabled_store(struct kobject *kobj, struct kobj_attribute *attr,
			     const char *buf, size_t count)
{
	bool enable;
	int err = kstrtobool(buf, &enable);

	if (err)
		return err;
	guard(mutex)(&control_lock);
	if (enable && !hybrid_cache_enabled())
		err = hc_enable(wanted_pages[HC_DRAM], wanted_pages[HC_PCM]);
	else if (!enable && hybrid_cache_enabled())
		hc_disable();
	return err ?: count;
}

struct tier_attribute {
	struct kobj_attribute attr;
	enum hc_tier tier;
};

static enum hc_tier tier_of(struct kobj_attribute *attr)
{
	return container_of(attr, struct tier_attribute, attr)->tier;
}

static ssize_t pages_show(struct kobject *kobj, struct kobj_attribute *attr,
			  char *buf)
{
	const unsigned long *pages = wanted_pages;

	guard(mutex)(&control_lock);
	if (hybrid_cache_enabled())
		pages = hybrid_cache.tracker.cache.capacity;
	return sysfs_emit(buf, "%lu\n", pages[tier_of(attr)]);
}

static ssize_t pages_store(struct kobject *kobj, struct kobj_attribute *attr,
			   const char *buf, size_t count)
{
	guard(mutex)(&control_lock);
	if (hybrid_cache_enabled())
		return -EBUSY;
	return kstrtoul(buf, 10, &wanted_pages[tier_of(attr)]) ?: count;
}

static ssize_t used_show(struct kobject *kobj, struct kobj_attribute *attr,
			 char *buf)
{
	return sysfs_emit(buf, "%lu\n",
			  READ_ONCE(hybrid_cache.tracker.cache.used[tier_of(attr)]));
}

static ssize_t record_show(struct kobject *kobj, struct kobj_attribute *attr,
			   char *buf)
{
	guard(mutex)(&control_lock);
	return sysfs_emit(buf, "%lu\n", hc_recorder_capacity());
}

static ssize_t record_store(struct kobject *kobj, struct kobj_attribute *attr,
			    const char *buf, size_t count)
{
	unsigned long capacity;
	int err = kstrtoul(buf, 10, &capacity);

	if (err)
		return err;
	guard(mutex)(&control_lock);
	if (capacity)
		err = hc_recorder_start(capacity);
	else
		hc_recorder_stop();
	return err ?: count;
}

static ssize_t records_lost_show(struct kobject *kobj,
				 struct kobj_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%lu\n", hc_recorder_lost());
}

static ssize_t records_read(struct file *file, struct kobject *kobj,
			    struct bin_attribute *attr, char *buf, loff_t offset,
			    size_t count)
{
	guard(mutex)(&control_lock);
	return hc_recorder_read(buf, offset, count);
}

static struct kobj_attribute enabled_attr = __ATTR_RW(enabled);
static struct kobj_attribute record_attr = __ATTR_RW(record);
static struct kobj_attribute records_lost_attr = __ATTR_RO(records_lost);
static BIN_ATTR_ADMIN_RO(records, 0);

static struct tier_attribute dram_pages_attr = {
	__ATTR(dram_pages, 0644, pages_show, pages_store), HC_DRAM
};

static struct tier_attribute pcm_pages_attr = {
	__ATTR(pcm_pages, 0644, pages_show, pages_store), HC_PCM
};

static struct tier_attribute dram_used_attr = {
	__ATTR(dram_used, 0444, used_show, NULL), HC_DRAM
};

static struct tier_attribute pcm_used_attr = {
	__ATTR(pcm_used, 0444, used_show, NULL), HC_PCM
};

static struct attribute *control_attrs[] = {
	&enabled_attr.attr,
	&dram_pages_attr.attr.attr,
	&pcm_pages_attr.attr.attr,
	&dram_used_attr.attr.attr,
	&pcm_used_attr.attr.attr,
	&record_attr.attr,
	&records_lost_attr.attr,
	NULL,
};

static struct bin_attribute *control_bin_attrs[] = {
	&bin_attr_records,
	NULL,
};

static const struct attribute_group control_group = {
	.attrs = control_attrs,
	.bin_attrs = control_bin_attrs,
};

struct counter_attribute {
	struct kobj_attribute attr;
	const unsigned long *value;
};

static ssize_t counter_show(struct kobject *kobj, struct kobj_attribute *attr,
			    char *buf)
{
	struct counter_attribute *counter =
		container_of(attr, struct counter_attribute, attr);

	return sysfs_emit(buf, "%lu\n", READ_ONCE(*counter->value));
}

#define COUNTER_ATTR(_name) {					\
	.attr = __ATTR(_name, 0444, counter_show, NULL),	\
	.value = &hybrid_cache.tracker.counters._name,		\
}

static struct counter_attribute counters[] = {
	COUNTER_ATTR(dram_admissions),
	COUNTER_ATTR(pcm_admissions),
	COUNTER_ATTR(dram_hits),
	COUNTER_ATTR(pcm_hits),
	COUNTER_ATTR(misses),
	COUNTER_ATTR(foreground_hits),
	COUNTER_ATTR(foreground_misses),
	COUNTER_ATTR(promotions),
	COUNTER_ATTR(demotions),
	COUNTER_ATTR(evictions),
	COUNTER_ATTR(rescues),
	COUNTER_ATTR(abandoned),
	COUNTER_ATTR(large_folios),
};

static struct attribute *counter_attrs[ARRAY_SIZE(counters) + 1];

static const struct attribute_group counter_group = {
	.name = "stats",
	.attrs = counter_attrs,
};

static const struct attribute_group *groups[] = {
	&control_group,
	&counter_group,
	NULL,
};

static int __init hybrid_cache_sysfs_init(void)
{
	struct kobject *kobj = kobject_create_and_add("hybrid_cache", mm_kobj);
	int i, err;

	if (!kobj)
		return -ENOMEM;
	for (i = 0; i < ARRAY_SIZE(counters); i++)
		counter_attrs[i] = &counters[i].attr.attr;
	err = sysfs_create_groups(kobj, groups);
	if (err)
		kobject_put(kobj);
	return err;
}
late_initcall(hybrid_cache_sysfs_init);
