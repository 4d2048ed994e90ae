// SPDX-License-Identifier: GPL-2.0-only
/* Keeps each app's plan in a file of the plan directory. An empty file is no plan. */

#define pr_fmt(fmt) "paralfetch: " fmt

#include <linux/crc32.h>
#include <linux/ctype.h>
#include <linux/file.h>
#include <linux/fs.h>
#include <linux/slab.h>

#include "launch.h"

/* The name's last part is there for people; the checksum of all of it tells apps apart. */
static struct file *open_plan(const struct pf_app *app, const char *directory, int flags)
{
	char *path __free(kfree) = NULL;
	struct file *file;
	char stem[48];

	strscpy(stem, kbasename(app->name));
	for (char *c = stem; *c; c++)
		if (!isascii(*c) || !isalnum(*c))
			*c = '_';
	path = kasprintf(GFP_KERNEL, "%s/%s-%08x.plan", directory, stem,
			 crc32(~0, app->name, strlen(app->name)));
	if (!path)
		return ERR_PTR(-ENOMEM);

	file = filp_open(path, flags | O_LARGEFILE | O_NOATIME | O_NOFOLLOW | O_NONBLOCK, 0600);
	if (IS_ERR(file) || S_ISREG(file_inode(file)->i_mode))
		return file;
	__fput_sync(file);
	return ERR_PTR(-EINVAL);
}

static int load(struct pf_app *app, const char *directory, struct pf_plan *plan,
		int (*read)(struct file *, struct pf_plan *))
{
	struct file *file = open_plan(app, directory, O_RDONLY);
	int err = PTR_ERR_OR_ZERO(file);

	if (!err) {
		err = read(file, plan);
		/* A kernel thread's fput() is put off, and would keep the mount busy meanwhile. */
		__fput_sync(file);
	}
	WRITE_ONCE(app->planned, !err);
	if (!err || err == -ENOENT)
		return err;

	atomic_long_inc(&pf_figures.rejected_plans);
	if (err == -EPROTONOSUPPORT)
		pr_warn_ratelimited("the plan for %s has version %u; this kernel reads version %u\n",
				    app->name, plan->header.version, PF_PLAN_VERSION);
	else
		pr_warn_ratelimited("the plan for %s is damaged or unreadable (error %d)\n",
				    app->name, err);
	pf_discard_plan(app, directory);
	return err;
}

int pf_load_schedule(struct pf_app *app, const char *directory, struct pf_plan *plan)
{
	return load(app, directory, plan, pf_plan_read_schedule);
}

int pf_load_trace(struct pf_app *app, const char *directory, struct pf_plan *plan)
{
	return plan->trace.entries ? 0 : load(app, directory, plan, pf_plan_read_trace);
}

/* Written in place: a torn plan fails its checksums, and costs one more learning launch. */
int pf_store_plan(struct pf_app *app, const char *directory, struct pf_plan *plan)
{
	struct file *file = open_plan(app, directory, O_WRONLY | O_CREAT | O_TRUNC);
	int err = PTR_ERR_OR_ZERO(file);

	if (!err) {
		err = pf_plan_write(file, plan) ?: vfs_fsync(file, 0);
		__fput_sync(file);
	}
	WRITE_ONCE(app->planned, !err);
	return err;
}

int pf_discard_plan(struct pf_app *app, const char *directory)
{
	struct file *file = open_plan(app, directory, O_WRONLY | O_TRUNC);

	WRITE_ONCE(app->planned, false);
	if (IS_ERR(file))
		return PTR_ERR(file) == -ENOENT ? 0 : PTR_ERR(file);
	__fput_sync(file);
	return 0;
}
