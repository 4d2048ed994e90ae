// SPDX-License-Identifier: GPL-2.0-only
/* The apps that the activity manager has attached. */
#include <linux/asap.h>
#include <linux/namei.h>
#include <linux/rculist.h>
#include <linux/sched/mm.h>
#include <linux/sched/task.h>
#include <linux/slab.h>
#include <linux/workqueue.h>

#include "core.h"
#include "state.h"

DEFINE_STATIC_KEY_FALSE(asap_key);
LIST_HEAD(asap_apps);

static struct mm_struct *get_pid_mm(pid_t pid)
{
	struct task_struct *task = find_get_task_by_vpid(pid);
	struct mm_struct *mm;

	if (!task)
		return NULL;
	mm = get_task_mm(task);
	put_task_struct(task);
	return mm;
}

static struct asap_app *find_by_mm(const struct mm_struct *mm)
{
	struct asap_app *app;

	list_for_each_entry_rcu(app, &asap_apps, link, lockdep_is_held(&asap_mutex)) {
		if (app->mm == mm)
			return app;
	}
	return NULL;
}

struct asap_app *asap_app_find(pid_t pid)
{
	struct mm_struct *mm = get_pid_mm(pid);
	struct asap_app *app;

	if (!mm)
		return NULL;
	app = find_by_mm(mm);
	mmput_async(mm);
	return app;
}

static int add_app(pid_t pid, struct mm_struct *mm)
{
	struct asap_app *app = kzalloc(sizeof(*app), GFP_KERNEL);

	if (!app)
		return -ENOMEM;
	if (list_empty(&asap_apps)) {
		if (asap_switches_init()) {
			kfree(app);
			return -ENOMEM;
		}
		static_branch_enable(&asap_key);
	}
	mmgrab(mm);
	app->mm = mm;
	app->pid = pid;
	list_add_tail_rcu(&app->link, &asap_apps);
	return 0;
}

int asap_app_attach(pid_t pid)
{
	struct mm_struct *mm = get_pid_mm(pid);
	int error;

	if (!mm)
		return -ESRCH;
	error = find_by_mm(mm) ? -EEXIST : add_app(pid, mm);
	mmput_async(mm);
	return error;
}

int asap_app_detach(struct asap_app *app)
{
	asap_settle_app(app);
	list_del_rcu(&app->link);
	asap_profile_destroy(app->profile);
	asap_files_clear(&app->files);
	asap_anon_clear(&app->anon);
	mmdrop(app->mm);
	kfree_rcu(app, rcu);

	if (list_empty(&asap_apps)) {
		static_branch_disable(&asap_key);
		asap_switches_destroy();
	}
	return 0;
}

/* Profiles the app's next switches. Its present table serves until they are over. */
int asap_app_profile(struct asap_app *app)
{
	asap_settle_app(app);
	asap_profile_destroy(app->profile);
	app->profile = asap_profile_create();
	return app->profile ? 0 : -ENOMEM;
}

int asap_app_add_candidate(struct asap_app *app, const char *name, struct asap_extent pages)
{
	struct path path;
	int error = kern_path(name, LOOKUP_FOLLOW, &path);

	if (error)
		return error;
	asap_settle_app(app);
	error = asap_files_add_candidate(&app->files, &path, pages);
	path_put(&path);
	return error;
}

static void detach_exited(struct work_struct *work)
{
	struct asap_app *app, *next;

	guard(mutex)(&asap_mutex);
	list_for_each_entry_safe(app, next, &asap_apps, link) {
		if (!atomic_read(&app->mm->mm_users))
			asap_app_detach(app);
	}
}

static DECLARE_WORK(exit_work, detach_exited);

/* An exit never waits for asap_mutex, whose holder may itself be waiting for memory. */
void __asap_mm_exit(struct mm_struct *mm)
{
	guard(rcu)();
	if (find_by_mm(mm))
		queue_work(system_unbound_wq, &exit_work);
}
