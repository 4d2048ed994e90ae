// SPDX-License-Identifier: GPL-2.0-only
/* Knows the apps, and starts a launch when one is executed or names itself (§4.1). */

#include <linux/fs.h>
#include <linux/hashtable.h>
#include <linux/memcontrol.h>
#include <linux/paralfetch.h>
#include <linux/slab.h>
#include <linux/stringhash.h>

#include "launch.h"

#define MAX_APPS	4096
/* Below the workqueue's own limit, so that no app is held while its launch waits for a thread. */
#define MAX_LAUNCHES	64

DEFINE_STATIC_KEY_FALSE(paralfetch_enabled);
DEFINE_MUTEX(pf_lock);
struct pf_figures pf_figures;

struct pf_settings pf_settings = {
	.tuning = {
		.policy = PF_PARALFETCH,
		.thresholds = PF_FROM_DEVICE,
		.shift_kb = PF_AUTO,
		.merge_distance = PF_AUTO,
		.bridge_kb = PF_AUTO,
		.hole_kb = PF_AUTO,
		.window_kb = PF_AUTO,
		.trim = true,
		.dynamic = true,
		.stall_percent = 5,
		.stale_percent = 10,
	},
	.trigger = PF_MANUAL,
	.trace_faults = true,
	.find_metadata = true,
	.quiet_reads = 10,
	.timeout_ms = 30 * MSEC_PER_SEC,
	.directory = "/var/lib/paralfetch",
};

static struct workqueue_struct *threads;
static DEFINE_HASHTABLE(apps, 7);
static unsigned int nr_apps;
static LIST_HEAD(launches);

static struct pf_app *find_app(const char *name, bool create)
{
	u32 hash = full_name_hash(NULL, name, strlen(name));
	struct pf_app *app;

	lockdep_assert_held(&pf_lock);
	hash_for_each_possible(apps, app, node, hash)
		if (!strcmp(app->name, name))
			return app;
	if (!create)
		return ERR_PTR(-ENOENT);
	if (nr_apps == MAX_APPS)
		return ERR_PTR(-ENOSPC);

	app = kzalloc(struct_size(app, name, strlen(name) + 1), GFP_KERNEL);
	if (!app)
		return ERR_PTR(-ENOMEM);
	memcpy(app->name, name, strlen(name));
	hash_add(apps, &app->node, hash);
	nr_apps++;
	return app;
}

static void free_launch(struct kref *ref)
{
	struct pf_launch *launch = container_of(ref, struct pf_launch, ref);

	genradix_free(&launch->log);
	mem_cgroup_put(launch->memcg);
	kfree_rcu(launch, rcu);
}

static void accompany(struct work_struct *work)
{
	struct pf_launch *launch = container_of(work, struct pf_launch, work);

	pf_run_launch(launch);
	pf_monitor_end(launch);
	complete_all(&launch->released);
	scoped_guard(mutex, &pf_lock) {
		list_del(&launch->node);
		launch->app->busy = false;
	}
	kref_put(&launch->ref, free_launch);
}

/* Returns NULL if this launch is to be left alone. */
static struct pf_launch *begin_launch(const char *name, bool chosen)
{
	struct pf_launch *launch;
	struct pf_app *app;

	guard(mutex)(&pf_lock);
	if (!static_key_enabled(&paralfetch_enabled))
		return NULL;
	chosen |= pf_settings.trigger == PF_AUTOMATIC;
	app = find_app(name, chosen);
	if (IS_ERR(app) || app->busy || app->choice == PF_EXCLUDED ||
	    !(chosen || app->choice == PF_SELECTED) || list_count_nodes(&launches) >= MAX_LAUNCHES)
		return NULL;

	launch = kzalloc(sizeof(*launch), GFP_KERNEL);
	if (!launch)
		return NULL;
	launch->app = app;
	launch->settings = pf_settings;
	INIT_WORK(&launch->work, accompany);
	init_completion(&launch->released);
	init_completion(&launch->ended);
	spin_lock_init(&launch->log_lock);
	kref_init(&launch->ref);
	if (pf_monitor_begin(launch)) {
		kfree(launch);
		return NULL;
	}
	launch->memcg = get_mem_cgroup_from_current();
	app->busy = true;
	list_add(&launch->node, &launches);

	/* The app does not wait for a plan that is known to be there. */
	if (READ_ONCE(app->planned) && pf_settings.tuning.policy != PF_SORTED)
		complete_all(&launch->released);
	kref_get(&launch->ref);
	queue_work(threads, &launch->work);
	return launch;
}

static void launch_current(const char *name, bool chosen)
{
	struct pf_launch *launch = begin_launch(name, chosen);

	if (!launch)
		return;
	wait_for_completion_killable(&launch->released);
	kref_put(&launch->ref, free_launch);
}

/* What a launch executes, such as a wrapper script's program, is a part of that launch. */
void __paralfetch_exec(struct file *program)
{
	char *buffer, *name;

	if (!current->mm || __paralfetch_in_launch() || !file_inode(program)->i_sb->s_bdev)
		return;
	buffer = __getname();
	if (!buffer)
		return;
	name = file_path(program, buffer, PATH_MAX);
	if (!IS_ERR(name))
		launch_current(name, false);
	__putname(buffer);
}

int pf_launch_by_name(const char *name)
{
	if (!static_key_enabled(&paralfetch_enabled))
		return -ENODEV;
	launch_current(name, true);
	return 0;
}

/* Declares every launch over, and waits until their plans are stored. */
void pf_finish_launches(void)
{
	struct pf_launch *launch;

	scoped_guard(mutex, &pf_lock)
		list_for_each_entry(launch, &launches, node)
			complete_all(&launch->ended);
	flush_workqueue(threads);
}

int pf_set_enabled(bool enabled)
{
	static DEFINE_MUTEX(switching);
	int err = 0;

	guard(mutex)(&switching);
	if (enabled == static_key_enabled(&paralfetch_enabled))
		return 0;
	if (enabled) {
		err = pf_monitor_register();
		if (!err)
			static_branch_enable(&paralfetch_enabled);
	} else {
		static_branch_disable(&paralfetch_enabled);
		pf_finish_launches();
		pf_monitor_unregister();
	}
	return err;
}

int pf_choose_app(const char *name, enum pf_choice choice)
{
	struct pf_app *app;

	guard(mutex)(&pf_lock);
	app = find_app(name, true);
	if (!IS_ERR(app))
		app->choice = choice;
	return PTR_ERR_OR_ZERO(app);
}

int pf_forget_app(const char *name)
{
	struct pf_app *app;

	guard(mutex)(&pf_lock);
	app = find_app(name, true);
	if (IS_ERR(app))
		return PTR_ERR(app);
	return app->busy ? -EBUSY : pf_discard_plan(app, pf_settings.directory);
}

/* Applies the settings to the plans now, so that the next launches need not. */
int pf_reschedule_apps(void)
{
	struct pf_app *app;
	int bucket, err = 0;

	guard(mutex)(&pf_lock);
	hash_for_each(apps, bucket, app, node)
		if (!app->busy && !err)
			err = pf_reschedule(app, &pf_settings);
	return err;
}

static int __init paralfetch_init(void)
{
	threads = alloc_workqueue("paralfetch", WQ_UNBOUND | WQ_HIGHPRI, 0);
	return threads ? pf_sysfs_init() : -ENOMEM;
}
late_initcall(paralfetch_init);
