// SPDX-License-Identifier: GPL-2.0-only
/* The prepaging manager (section 5): the threads, their cores and their priorities. */
#include <linux/kthread.h>
#include <linux/sched/topology.h>
#include <linux/slab.h>
#include <linux/timekeeping.h>
#include <linux/wait.h>
#include <uapi/linux/sched/types.h>

#include "core.h"
#include "state.h"
#include "workers.h"

static struct asap_job job = { .lock = __SPIN_LOCK_UNLOCKED(job.lock) };
static DECLARE_WAIT_QUEUE_HEAD(all_left);

/* The file threads come first. */
static struct asap_worker *workers;
static unsigned int nr_workers, nr_file_workers;

#define for_each_worker(worker) \
	for ((worker) = workers; (worker) < workers + nr_workers; (worker)++)

static void set_own_priority(struct asap_worker *worker)
{
	struct sched_attr attr = {
		.sched_policy = worker->is_idle_priority ? SCHED_IDLE : SCHED_NORMAL,
	};

	WARN_ON_ONCE(sched_setattr_nocheck(worker->task, &attr));
}

/*
 * A thread of idle priority can be kept off its core for a long time, by kswapd above all, while
 * it holds something that is being waited for. It then runs ahead of everything until it lets go.
 */
static void hurry(struct asap_worker *worker)
{
	sched_set_fifo_low(worker->task);
	xchg(&worker->hurried, true);
	asap_count(ASAP_THREADS_HURRIED, 1);
}

void asap_worker_unhurry(struct asap_worker *worker)
{
	if (READ_ONCE(worker->hurried) && xchg(&worker->hurried, false))
		set_own_priority(worker);
}

/* The app has faulted on this swapped page. Called only while the log is open. */
void asap_workers_hurry_page(unsigned long vpn)
{
	struct asap_worker *worker;

	for_each_worker(worker) {
		if (READ_ONCE(worker->vpn) == vpn && !READ_ONCE(worker->hurried) &&
		    task_is_running(worker->task) && !task_curr(worker->task))
			hurry(worker);
	}
}

static bool join_job(struct asap_worker *worker)
{
	spin_lock(&job.lock);
	worker->busy = worker->called;
	worker->called = false;
	job.nr_busy += worker->busy;
	spin_unlock(&job.lock);
	return worker->busy;
}

static void leave_job(struct asap_worker *worker)
{
	spin_lock(&job.lock);
	worker->busy = false;
	if (!--job.nr_busy && job.cancelled)
		wake_up(&all_left);
	spin_unlock(&job.lock);
}

static int worker_main(void *data)
{
	struct asap_worker *worker = data;

	for (;;) {
		set_current_state(TASK_IDLE);
		if (kthread_should_stop())
			break;
		if (!join_job(worker)) {
			schedule();
			continue;
		}
		__set_current_state(TASK_RUNNING);
		worker->work(worker, &job);
		leave_job(worker);
	}
	__set_current_state(TASK_RUNNING);
	return 0;
}

bool asap_current_is_worker(void)
{
	return kthread_func(current) == worker_main;
}

static int add_worker(bool for_files, bool is_idle_priority, const struct cpumask *cores)
{
	struct asap_worker *worker = &workers[nr_workers];
	struct task_struct *task;

	task = kthread_create(worker_main, worker, "asap-%s/%u", for_files ? "file" : "anon",
			      for_files ? nr_workers : cpumask_first(cores));
	if (IS_ERR(task))
		return PTR_ERR(task);
	worker->task = task;
	worker->work = for_files ? asap_prepage_files : asap_prepage_anon;
	worker->is_idle_priority = is_idle_priority;
	set_own_priority(worker);
	kthread_bind_mask(task, cores);
	wake_up_process(task);
	nr_workers++;
	nr_file_workers += for_files;
	return 0;
}

/* The little cores are the slowest. Where all cores are alike, each is both big and little. */
static void find_cores(struct cpumask *cores, bool big)
{
	unsigned long least = ULONG_MAX;
	int cpu;

	for_each_online_cpu(cpu)
		least = min(least, arch_scale_cpu_capacity(cpu));
	cpumask_clear(cores);
	for_each_online_cpu(cpu)
		cpumask_assign_cpu(cpu, cores, (arch_scale_cpu_capacity(cpu) > least) == big);
	if (cpumask_empty(cores))
		cpumask_copy(cores, cpu_online_mask);
}

static int add_file_workers(void)
{
	static const struct {
		bool big;
		unsigned int normal_threads;
	} policies[] = {
		[ASAP_CORES_ADAPTIVE] = { true, 1 },
		[ASAP_CORES_BIG_1] = { true, 1 },
		[ASAP_CORES_BIG_4] = { true, 4 },
		[ASAP_CORES_LITTLE_1] = { false, 1 },
		[ASAP_CORES_LITTLE_4] = { false, 4 },
	};
	unsigned int policy = asap_settings.core_policy, normal_threads;
	cpumask_var_t cores;
	int error = 0;

	if (!alloc_cpumask_var(&cores, GFP_KERNEL))
		return -ENOMEM;
	find_cores(cores, policies[policy].big);
	normal_threads = min(policies[policy].normal_threads, cpumask_weight(cores));
	while (!error && nr_workers < normal_threads)
		error = add_worker(true, false, cores);
	while (!error && policy == ASAP_CORES_ADAPTIVE && nr_workers < num_online_cpus())
		error = add_worker(true, true, cpu_online_mask);
	free_cpumask_var(cores);
	return error;
}

static void remove_workers(void)
{
	struct asap_worker *worker;

	for_each_worker(worker) {
		sched_set_normal(worker->task, 0);
		kthread_stop(worker->task);
	}
	kfree(workers);
	workers = NULL;
	nr_workers = 0;
	nr_file_workers = 0;
}

/* Replaces the threads with those that the settings ask for. No switch may be under way. */
int asap_workers_configure(void)
{
	int error = 0, cpu;

	remove_workers();
	if (!asap_settings.file && !asap_settings.anon)
		return 0;
	workers = kcalloc(2 * nr_cpu_ids, sizeof(*workers), GFP_KERNEL);
	if (!workers)
		return -ENOMEM;
	if (asap_settings.file)
		error = add_file_workers();
	for_each_online_cpu(cpu) {
		if (asap_settings.anon && !error)
			error = add_worker(false, true, cpumask_of(cpu));
	}
	if (error)
		remove_workers();
	return error;
}

static bool has_work(const struct asap_worker *worker, const struct asap_app *app)
{
	unsigned int position = worker - workers;

	return position < nr_file_workers ? position < app->files.nr_targets : app->anon.nr_targets;
}

void asap_workers_start(struct asap_app *app)
{
	struct asap_worker *worker;

	spin_lock(&job.lock);
	job.app = app;
	job.cancelled = false;
	job.anon_cursor = 0;
	job.start_ns = ktime_get_ns();
	job.finish_ns = job.start_ns;
	asap_file_queue_init(&job.files, app->files.nr_targets, asap_settings.large_file_percent);
	for_each_worker(worker)
		worker->called = has_work(worker, app);
	spin_unlock(&job.lock);

	for_each_worker(worker) {
		if (has_work(worker, app))
			wake_up_process(worker->task);
	}
}

static bool job_is_deserted(void)
{
	bool deserted;

	spin_lock(&job.lock);
	deserted = !job.nr_busy;
	spin_unlock(&job.lock);
	return deserted;
}

/* Drops what is left of the job. Once this returns, no thread is using the app. */
void asap_workers_stop(void)
{
	struct asap_worker *worker;

	spin_lock(&job.lock);
	WRITE_ONCE(job.cancelled, true);
	for_each_worker(worker)
		worker->called = false;
	spin_unlock(&job.lock);

	for_each_worker(worker) {
		if (READ_ONCE(worker->busy) && worker->is_idle_priority)
			hurry(worker);
	}
	wait_event(all_left, job_is_deserted());
	for_each_worker(worker)
		asap_worker_unhurry(worker);
	asap_count(ASAP_PREPAGE_NS, job.finish_ns - job.start_ns);
}
