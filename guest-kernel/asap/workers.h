/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef _MM_ASAP_WORKERS_H
#define _MM_ASAP_WORKERS_H

#include <linux/spinlock.h>

struct asap_app;
struct asap_file;
struct asap_file_table;
struct task_struct;

/* Files are ranked by size, and the first nr_large are kept for the thread of normal priority. */
struct asap_file_queue {
	unsigned int next_large;
	unsigned int nr_large;
	unsigned int next_small;
	unsigned int count;
};

/* The prepaging of one switch. The threads share it out among themselves. */
struct asap_job {
	spinlock_t lock;	/* guards the rest, and each worker's called and busy */
	struct asap_app *app;
	struct asap_file_queue files;
	unsigned int anon_cursor;
	unsigned int nr_busy;
	u64 start_ns;
	u64 finish_ns;
	bool cancelled;
};

struct asap_worker {
	struct task_struct *task;
	void (*work)(struct asap_worker *worker, struct asap_job *job);
	unsigned long vpn;	/* the anonymous page that it is bringing in, or 0 */
	int hurried;		/* it runs above its priority */
	bool is_idle_priority;
	bool called;
	bool busy;
};

/* These need asap_mutex. */
int asap_workers_configure(void);
void asap_workers_start(struct asap_app *app);
void asap_workers_stop(void);

void asap_workers_hurry_page(unsigned long vpn);
void asap_worker_unhurry(struct asap_worker *worker);
bool asap_current_is_worker(void);

void asap_make_headroom(const struct asap_job *job, unsigned int pages);

void asap_file_queue_init(struct asap_file_queue *queue, unsigned int count,
			  unsigned int large_percent);
int asap_file_queue_take(struct asap_file_queue *queue, bool takes_large);
void asap_prepage_files(struct asap_worker *worker, struct asap_job *job);
void asap_prepage_anon(struct asap_worker *worker, struct asap_job *job);

#endif /* _MM_ASAP_WORKERS_H */
