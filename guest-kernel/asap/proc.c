// SPDX-License-Identifier: GPL-2.0-only
/* /proc/asap: the listings that do not fit in a sysfs file. */
#include <linux/proc_fs.h>
#include <linux/seq_file.h>

#include "audit.h"
#include "core.h"
#include "state.h"

static void show_app(struct seq_file *out, const struct asap_app *app)
{
	unsigned long candidates = 0;
	unsigned int i;

	for (i = 0; i < app->files.count; i++)
		candidates += asap_extents_pages(&app->files.files[i].candidates);

	seq_printf(out, "pid %d profiling %d", app->pid, !!app->profile);
	seq_printf(out, " file_touched %lu file_repeated %lu anon_touched %lu anon_repeated %lu",
		   app->file_footprint.touched, app->file_footprint.repeated,
		   app->anon_footprint.touched, app->anon_footprint.repeated);
	seq_printf(out, " file_candidates %lu file_targets %lu anon_candidates %u anon_targets %u",
		   candidates, app->files.target_pages, app->anon.count - app->anon.nr_targets,
		   app->anon.nr_targets);
	seq_printf(out, " table_bytes %zu\n", sizeof(*app) + asap_files_bytes(&app->files) +
		   app->anon.count * sizeof(*app->anon.pages));
}

static int show_apps(struct seq_file *out, void *unused)
{
	struct asap_app *app;

	guard(mutex)(&asap_mutex);
	asap_update_tables();
	list_for_each_entry(app, &asap_apps, link)
		show_app(out, app);
	return 0;
}

static void show_file(struct seq_file *out, pid_t pid, struct file *file,
		      const struct asap_extents *extents)
{
	const struct asap_extent *extent;

	asap_for_each_extent(extent, extents) {
		seq_printf(out, "%d %u %u ", pid, extent->start, extent->end - extent->start);
		seq_file_path(out, file, "\n\\");
		seq_putc(out, '\n');
	}
}

static int show_extents(struct seq_file *out, bool of_targets)
{
	struct asap_file *file;
	struct asap_app *app;

	guard(mutex)(&asap_mutex);
	asap_update_tables();
	list_for_each_entry(app, &asap_apps, link) {
		for (file = app->files.files; file < app->files.files + app->files.count; file++)
			show_file(out, app->pid, file->file,
				  of_targets ? &file->targets : &file->candidates);
	}
	return 0;
}

static int show_candidates(struct seq_file *out, void *unused)
{
	return show_extents(out, false);
}

static int show_targets(struct seq_file *out, void *unused)
{
	return show_extents(out, true);
}

static int show_audit(struct seq_file *out, void *unused)
{
	guard(mutex)(&asap_mutex);
	asap_audit_show(out);
	return 0;
}

int __init asap_proc_init(void)
{
	struct proc_dir_entry *folder = proc_mkdir("asap", NULL);

	if (folder && proc_create_single("apps", 0400, folder, show_apps) &&
	    proc_create_single("candidates", 0400, folder, show_candidates) &&
	    proc_create_single("targets", 0400, folder, show_targets) &&
	    proc_create_single("audit", 0400, folder, show_audit))
		return 0;
	proc_remove(folder);
	return -ENOMEM;
}
