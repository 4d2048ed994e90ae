// SPDX-License-Identifier: GPL-2.0-only
/* Prepaging file-backed pages (section 5.2): into the page cache, a file to a thread. */
#include <linux/memcontrol.h>
#include <linux/pagemap.h>
#include <linux/sched/mm.h>
#include <trace/events/asap.h>

#include "core.h"
#include "state.h"
#include "workers.h"

/* Pages are locked from when they are allocated, and the read starts only after the last. */
#define CHUNK_PAGES (SZ_256K / PAGE_SIZE)

void asap_file_queue_init(struct asap_file_queue *queue, unsigned int count,
			  unsigned int large_percent)
{
	unsigned int nr_large = DIV_ROUND_UP(count * large_percent, 100);

	*queue = (struct asap_file_queue){
		.nr_large = nr_large,
		.next_small = nr_large,
		.count = count,
	};
}

/* Returns the rank of the next file, or -1. Who takes large files goes on to the small ones. */
int asap_file_queue_take(struct asap_file_queue *queue, bool takes_large)
{
	if (takes_large && queue->next_large < queue->nr_large)
		return queue->next_large++;
	return queue->next_small < queue->count ? queue->next_small++ : -1;
}

static unsigned int count_absent(struct address_space *mapping, pgoff_t start, pgoff_t end)
{
	XA_STATE(state, &mapping->i_pages, start);
	unsigned int absent = 0;

	guard(rcu)();
	for (; start < end; start++) {
		void *entry = xas_next(&state);

		absent += !entry || xa_is_value(entry);
	}
	return absent;
}

/* Starts the read. Read-ahead skips each page that is cached or on its way. */
static void read_pages_async(const struct asap_job *job, struct file *file, pgoff_t start,
			     pgoff_t end)
{
	DEFINE_READAHEAD(control, file, &file->f_ra, file->f_mapping, start);
	struct inode *inode = file->f_mapping->host;
	unsigned int absent;

	end = min_t(pgoff_t, end, DIV_ROUND_UP(i_size_read(inode), PAGE_SIZE));
	absent = count_absent(file->f_mapping, start, end);
	if (!absent)
		return;
	asap_make_headroom(job, absent);
	trace_asap_prepage_file(inode, start, end - start, absent);
	page_cache_ra_unbounded(&control, end - start, 0);
	asap_count(ASAP_FILE_PREPAGED, absent);
}

/*
 * Reading one page of each stride makes the file system load that stride's block addresses, which
 * would otherwise queue behind the large reads. The first stride's are loaded before those anyway.
 */
static void read_metadata(const struct asap_file *file, const struct asap_job *job)
{
	pgoff_t stride = asap_settings.metadata_stride_pages, next, page;
	const struct asap_extent *extent;

	if (!stride)
		return;
	next = roundup(file->targets.at[0].start + 1, stride);
	asap_for_each_extent(extent, &file->targets) {
		while ((page = max_t(pgoff_t, next, extent->start)) < extent->end) {
			if (READ_ONCE(job->cancelled))
				return;
			read_pages_async(job, file->file, page, page + 1);
			next = roundup(page + 1, stride);
		}
	}
}

static void read_targets(struct asap_file *file, const struct asap_job *job)
{
	const struct asap_extent *extent;
	pgoff_t page;

	asap_for_each_extent(extent, &file->targets) {
		for (page = extent->start; page < extent->end; page += CHUNK_PAGES) {
			if (READ_ONCE(job->cancelled))
				return;
			read_pages_async(job, file->file, page,
					 min_t(pgoff_t, page + CHUNK_PAGES, extent->end));
			cond_resched();
		}
	}
	file->fetched = true;
}

static struct asap_file *take_file(const struct asap_worker *worker, struct asap_job *job)
{
	int rank;

	spin_lock(&job->lock);
	rank = job->cancelled ? -1 : asap_file_queue_take(&job->files, !worker->is_idle_priority);
	spin_unlock(&job->lock);
	return rank < 0 ? NULL : &job->app->files.files[rank];
}

void asap_prepage_files(struct asap_worker *worker, struct asap_job *job)
{
	/* The pages are charged to the app, as they would be had it read them. */
	struct mem_cgroup *group = get_mem_cgroup_from_mm(job->app->mm);
	struct mem_cgroup *own_group = set_active_memcg(group);
	struct asap_file *file;

	while ((file = take_file(worker, job))) {
		read_metadata(file, job);
		read_targets(file, job);
		WRITE_ONCE(job->finish_ns, ktime_get_ns());
	}
	set_active_memcg(own_group);
	mem_cgroup_put(group);
}
