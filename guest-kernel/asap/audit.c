// SPDX-License-Identifier: GPL-2.0-only
/*
 * Measures precision and recall (section 6.3). It notes each page frame that is filled for the app
 * during a switch, and by whom, and finds at the end which of them the app touched. It takes a
 * byte a frame and a walk of the page tables, so it is a setting of its own.
 */
#include <linux/memblock.h>
#include <linux/pagemap.h>
#include <linux/seq_file.h>
#include <linux/vmalloc.h>
#include <trace/events/filemap.h>

#include "access.h"
#include "audit.h"
#include "state.h"
#include "workers.h"

enum {
	FRAME_FILE = BIT(0),
	FRAME_ANON = BIT(1),
	FRAME_PREPAGED = BIT(2),
	FRAME_USED = BIT(3),
};

static u8 *frames;
static unsigned long first_pfn, nr_frames;
static struct mm_struct *audited_mm;

#define for_each_filled_frame(frame)						\
	for ((frame) = memchr_inv(frames, 0, nr_frames); (frame);		\
	     (frame) = memchr_inv((frame) + 1, 0, frames + nr_frames - (frame) - 1))

static void note_filled(unsigned long pfn, u8 flags)
{
	if (pfn - first_pfn < nr_frames)
		frames[pfn - first_pfn] = flags;
}

static bool note_used(unsigned long pfn)
{
	if (pfn - first_pfn >= nr_frames || !frames[pfn - first_pfn])
		return false;
	frames[pfn - first_pfn] |= FRAME_USED;
	return true;
}

void asap_audit_anon_prepaged(unsigned long pfn)
{
	if (frames)
		note_filled(pfn, FRAME_ANON | FRAME_PREPAGED);
}

static void on_cached(void *unused, struct folio *folio)
{
	struct mm_struct *mm = READ_ONCE(audited_mm);
	struct inode *inode = folio->mapping->host;
	bool prepaged = asap_current_is_worker();
	long i;

	/* File system metadata has no place in the footprint, nor has a page that is appended. */
	if (!mm || (!prepaged && current->mm != mm) || !S_ISREG(inode->i_mode) ||
	    folio_pos(folio) >= i_size_read(inode))
		return;
	for (i = 0; i < folio_nr_pages(folio); i++)
		note_filled(folio_pfn(folio) + i, FRAME_FILE | (prepaged ? FRAME_PREPAGED : 0));
}

int asap_audit_configure(void)
{
	int error;

	if (frames) {
		unregister_trace_mm_filemap_add_to_page_cache(on_cached, NULL);
		tracepoint_synchronize_unregister();
		vfree(frames);
		frames = NULL;
	}
	if (!asap_settings.audit)
		return 0;

	first_pfn = min_low_pfn;
	nr_frames = max_pfn - first_pfn;
	frames = vzalloc(nr_frames);
	if (!frames)
		return -ENOMEM;
	error = register_trace_mm_filemap_add_to_page_cache(on_cached, NULL);
	if (error) {
		vfree(frames);
		frames = NULL;
	}
	return error;
}

void asap_audit_open(struct mm_struct *mm)
{
	if (!frames)
		return;
	memset(frames, 0, nr_frames);
	WRITE_ONCE(audited_mm, mm);
}

void asap_audit_close(void)
{
	WRITE_ONCE(audited_mm, NULL);
}

static void judge_mapped(const struct asap_touch *touch, void *log)
{
	if (!note_used(touch->pfn) && touch->is_anon &&
	    asap_log_swapped_in(log, touch->address >> PAGE_SHIFT))
		note_filled(touch->pfn, FRAME_ANON | FRAME_USED);
}

static void judge_logged(const struct asap_file_access *access)
{
	struct address_space *mapping = d_inode(access->path.dentry)->i_mapping;
	pgoff_t index;

	for (index = access->pages.start; index < access->pages.end; index++) {
		struct folio *folio = filemap_get_folio(mapping, index);

		if (IS_ERR(folio))
			continue;
		note_used(page_to_pfn(folio_file_page(folio, index)));
		folio_put(folio);
	}
}

static void count_frame(u8 flags)
{
	bool is_file = flags & FRAME_FILE;

	if ((flags & FRAME_PREPAGED) && (flags & FRAME_USED))
		asap_count(is_file ? ASAP_AUDIT_FILE_USED : ASAP_AUDIT_ANON_USED, 1);
	else if (flags & FRAME_PREPAGED)
		asap_count(is_file ? ASAP_AUDIT_FILE_WASTED : ASAP_AUDIT_ANON_WASTED, 1);
	else if (flags & FRAME_USED)
		asap_count(is_file ? ASAP_AUDIT_FILE_MISSED : ASAP_AUDIT_ANON_MISSED, 1);
}

void asap_audit_judge(struct mm_struct *mm, struct asap_log *log)
{
	unsigned int i;
	u8 *frame;

	if (!frames)
		return;
	asap_log_sort_anon(log);
	asap_access_read_all(mm, judge_mapped, log);
	for (i = 0; i < log->nr_files; i++)
		judge_logged(&log->files[i]);
	for_each_filled_frame(frame)
		count_frame(*frame);
}

/* The frames of the last switch, for an observer outside the kernel to judge for itself. */
void asap_audit_show(struct seq_file *out)
{
	u8 *frame;

	if (!frames)
		return;
	for_each_filled_frame(frame) {
		seq_put_decimal_ull(out, "", first_pfn + (frame - frames));
		seq_puts(out, *frame & FRAME_FILE ? " file" : " anon");
		seq_puts(out, *frame & FRAME_PREPAGED ? " prepaged\n" : " demanded\n");
	}
}
