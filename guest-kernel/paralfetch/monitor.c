// SPDX-License-Identifier: GPL-2.0-only
/*
 * Follows the processes of each launch and logs what they read (§3.1, §4.2), mostly through
 * tracepoints that the kernel already has. What other processes read is never logged.
 */

#include <linux/bio.h>
#include <linux/blkdev.h>
#include <linux/pagemap.h>
#include <linux/pagevec.h>
#include <linux/paralfetch.h>
#include <linux/sched/rt.h>
#include <linux/sched/signal.h>
#include <trace/events/block.h>
#include <trace/events/filemap.h>
#include <trace/events/sched.h>

#include "launch.h"
#include "volume.h"

/* Launches by process ID. Its lock also guards pf_launch.processes; readers use RCU. */
static DEFINE_XARRAY(launch_of_process);

static struct pf_launch *current_launch(void)
{
	return in_task() ? xa_load(&launch_of_process, current->tgid) : NULL;
}

bool __paralfetch_in_launch(void)
{
	return current_launch();
}

bool __paralfetch_logs_touches(void)
{
	struct pf_launch *launch;

	guard(rcu)();
	launch = current_launch();
	return launch && READ_ONCE(launch->logs_touches);
}

static void count_out(struct pf_launch *launch)
{
	if (launch && !--launch->processes)
		complete_all(&launch->ended);
}

/* A process that names itself leaves the launch of the zygote that forked it. */
int pf_monitor_begin(struct pf_launch *launch)
{
	struct pf_launch *former;

	xa_lock(&launch_of_process);
	launch->processes = 1;
	former = __xa_store(&launch_of_process, current->tgid, launch, GFP_KERNEL);
	if (!xa_is_err(former))
		count_out(former);
	xa_unlock(&launch_of_process);
	return xa_err(former);
}

/* From here on the log does not change. */
void pf_monitor_end(struct pf_launch *launch)
{
	struct pf_launch *other;
	unsigned long pid;

	xa_lock(&launch_of_process);
	xa_for_each(&launch_of_process, pid, other)
		if (other == launch)
			__xa_erase(&launch_of_process, pid);
	xa_unlock(&launch_of_process);

	spin_lock(&launch->log_lock);
	launch->log_closed = true;
	spin_unlock(&launch->log_lock);
}

static void on_fork(void *unused, struct task_struct *parent, struct task_struct *child)
{
	struct pf_launch *launch;

	if (!thread_group_leader(child) || !current_launch())
		return;
	xa_lock(&launch_of_process);
	launch = current_launch();
	if (launch && !__xa_insert(&launch_of_process, child->tgid, launch, GFP_ATOMIC))
		launch->processes++;
	xa_unlock(&launch_of_process);
}

static void on_exit(void *unused, struct task_struct *task)
{
	if (atomic_read(&task->signal->live) || !current_launch())
		return;
	xa_lock(&launch_of_process);
	count_out(__xa_erase(&launch_of_process, task->tgid));
	xa_unlock(&launch_of_process);
}

/* Since the task last got a core. */
static u64 latest_run_ns(const struct task_struct *task)
{
	return task->se.sum_exec_runtime - task->se.prev_sum_exec_runtime;
}

/* Only waits for I/O count: threads that wait for each other say nothing about prefetching. */
static void on_switch(void *unused, bool preempt, struct task_struct *previous,
		      struct task_struct *next, unsigned int state)
{
	struct pf_launch *launch = current_launch();

	if (!launch)
		return;
	if (!rt_or_dl_task(previous))
		atomic64_add(latest_run_ns(previous), &launch->cpu_ns);
	if (previous->in_iowait && !preempt)
		atomic_inc(&launch->stalls);
}

/* Only the fair class keeps the time at which a task got its core. */
static u32 cpu_time_us(struct pf_launch *launch)
{
	u64 ns = atomic64_read(&launch->cpu_ns);

	if (!rt_or_dl_task(current))
		ns += latest_run_ns(current);
	return min_t(u64, div_u64(ns, NSEC_PER_USEC), PF_NEVER_DUE - 1);
}

static bool is_same_access(const struct pf_entry *logged, struct pf_entry entry)
{
	entry.due_us = logged->due_us;
	return !memcmp(logged, &entry, sizeof(entry));
}

/* What does not fit is left out, and shows later as untraced. */
static void append_locked(struct pf_launch *launch, const struct pf_entry *entry)
{
	struct pf_entry *slot;

	if (launch->log_closed || launch->log_length == PF_MAX_ENTRIES)
		return;
	/* Many small reads of one page are one touch. */
	if (launch->log_length &&
	    is_same_access(genradix_ptr(&launch->log, launch->log_length - 1), *entry))
		return;
	slot = genradix_ptr_alloc(&launch->log, launch->log_length, GFP_ATOMIC | __GFP_NOWARN);
	if (slot) {
		*slot = *entry;
		slot->due_us = cpu_time_us(launch);
		launch->log_length++;
	}
}

static void append(struct pf_launch *launch, const struct pf_entry *entry)
{
	spin_lock(&launch->log_lock);
	append_locked(launch, entry);
	spin_unlock(&launch->log_lock);
}

static bool identify(struct inode *inode, pgoff_t index, struct pf_entry *page)
{
	const struct pf_fs_ops *ops = pf_ops_of(inode->i_sb);

	*page = (struct pf_entry){ .start = index, .count = 1 };
	if (S_ISBLK(inode->i_mode)) {
		page->kind = PF_BLOCK;
		page->dev = inode->i_rdev;
		return true;
	}
	page->kind = PF_DATA;
	page->dev = inode->i_sb->s_dev;
	page->ino = inode->i_ino;
	return ops && (!ops->identify || ops->identify(inode, page));
}

/* Direct I/O and swap fill pages too, but not pages of a file that have yet to be read. */
static bool identify_target(struct page *target, struct pf_entry *page)
{
	struct folio *folio = page_folio(target);
	struct address_space *mapping = folio_test_uptodate(folio) ? NULL : folio_mapping(folio);

	return mapping && mapping->host &&
	       identify(mapping->host, folio->index + folio_page_idx(folio, target), page);
}

static void on_bio(void *unused, struct bio *bio)
{
	struct pf_launch *launch = bio_op(bio) == REQ_OP_READ ? current_launch() : NULL;
	struct pf_entry range = {}, page;
	struct bio_vec segment;
	struct bvec_iter at;

	if (!launch || bio_flagged(bio, BIO_CLONED))
		return;
	atomic_inc(&launch->reads);
	bio_for_each_segment(segment, bio, at) {
		if (!identify_target(segment.bv_page, &page))
			continue;
		if (range.count && pf_adjoins(&range, &page)) {
			range.count++;
			continue;
		}
		if (range.count)
			append(launch, &range);
		range = page;
		range.block = (at.bi_sector - get_start_sect(bio->bi_bdev)) >> PAGE_SECTORS_SHIFT;
	}
	if (range.count)
		append(launch, &range);
}

/* Faults and read(). They also show the pages that other processes keep in the cache. */
static void log_touch(struct address_space *mapping, pgoff_t first, pgoff_t last, u32 flags)
{
	struct pf_launch *launch = current_launch();
	struct inode *inode = mapping->host;
	struct pf_entry range;

	if (!launch || !READ_ONCE(launch->logs_touches) || !S_ISREG(inode->i_mode) ||
	    !identify(inode, first, &range))
		return;
	last = min_t(pgoff_t, last, i_size_read(inode) >> PAGE_SHIFT);
	if (last < first)
		return;
	range.count = last - first + 1;
	range.flags = PF_TOUCH | flags;
	append(launch, &range);
}

static void on_fault_around(void *unused, struct address_space *mapping, pgoff_t first,
			    pgoff_t last)
{
	log_touch(mapping, first, last, PF_MAPPED);
}

static void on_fault(void *unused, struct address_space *mapping, pgoff_t index)
{
	log_touch(mapping, index, index, 0);
}

void __paralfetch_read(struct address_space *mapping, pgoff_t first, pgoff_t last)
{
	rcu_read_lock();
	/* A long read comes here again for each batch of pages. */
	log_touch(mapping, first, min(last, first + PAGEVEC_SIZE - 1), 0);
	rcu_read_unlock();
}

static const struct {
	struct tracepoint *point;
	void *function;
} probes[] = {
	{ &__tracepoint_sched_process_fork, on_fork },
	{ &__tracepoint_sched_process_exit, on_exit },
	{ &__tracepoint_sched_switch, on_switch },
	{ &__tracepoint_block_bio_queue, on_bio },
	{ &__tracepoint_mm_filemap_map_pages, on_fault_around },
	{ &__tracepoint_mm_filemap_fault, on_fault },
};

static void unregister_probes(size_t count)
{
	while (count--)
		tracepoint_probe_unregister(probes[count].point, probes[count].function, NULL);
	tracepoint_synchronize_unregister();
}

int pf_monitor_register(void)
{
	for (size_t i = 0; i < ARRAY_SIZE(probes); i++) {
		int err = tracepoint_probe_register(probes[i].point, probes[i].function, NULL);

		if (err) {
			unregister_probes(i);
			return err;
		}
	}
	return 0;
}

void pf_monitor_unregister(void)
{
	unregister_probes(ARRAY_SIZE(probes));
}
