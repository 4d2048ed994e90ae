// SPDX-License-Identifier: GPL-2.0-only
/* Fault logging (sections 4.2 and 4.3). The hooks may run where they cannot sleep. */
#include <linux/asap.h>
#include <linux/bsearch.h>
#include <linux/fs.h>
#include <linux/mm.h>
#include <linux/slab.h>
#include <linux/sort.h>
#include <linux/swap.h>
#include <linux/swapops.h>

#include "log.h"
#include "state.h"
#include "workers.h"

#define FILE_ENTRIES 8192
#define ANON_ENTRIES 32768

static DEFINE_SPINLOCK(log_lock);
static struct asap_log *open_log;
static struct mm_struct *logged_mm;

int asap_log_init(struct asap_log *log)
{
	*log = (struct asap_log){
		.files = kvmalloc_array(FILE_ENTRIES, sizeof(*log->files), GFP_KERNEL),
		.anon = kvmalloc_array(ANON_ENTRIES, sizeof(*log->anon), GFP_KERNEL),
	};
	if (log->files && log->anon)
		return 0;
	asap_log_destroy(log);
	return -ENOMEM;
}

void asap_log_destroy(struct asap_log *log)
{
	kvfree(log->files);
	kvfree(log->anon);
	*log = (struct asap_log){};
}

size_t asap_log_bytes(void)
{
	return FILE_ENTRIES * sizeof(struct asap_file_access) +
	       ANON_ENTRIES * sizeof(struct asap_anon_fault);
}

void asap_log_open(struct asap_log *log, struct mm_struct *mm)
{
	spin_lock(&log_lock);
	open_log = log;
	WRITE_ONCE(logged_mm, mm);
	spin_unlock(&log_lock);
}

/* Once this returns, no hook is using the log or the workers. */
void asap_log_close(void)
{
	asap_log_open(NULL, NULL);
}

void asap_log_clear(struct asap_log *log)
{
	while (log->nr_files)
		path_put(&log->files[--log->nr_files].path);
	log->nr_anon = 0;
}

static int compare_faults(const void *left, const void *right)
{
	const struct asap_anon_fault *a = left, *b = right;

	return (a->vpn > b->vpn) - (a->vpn < b->vpn);
}

/* Leaves one entry a page, in ascending order. */
void asap_log_sort_anon(struct asap_log *log)
{
	unsigned int kept = 0, i;

	sort(log->anon, log->nr_anon, sizeof(*log->anon), compare_faults, NULL);
	for (i = 0; i < log->nr_anon; i++) {
		if (kept && log->anon[kept - 1].vpn == log->anon[i].vpn)
			log->anon[kept - 1].swapped |= log->anon[i].swapped;
		else
			log->anon[kept++] = log->anon[i];
	}
	log->nr_anon = kept;
}

/* The log must be sorted. */
bool asap_log_swapped_in(const struct asap_log *log, unsigned long vpn)
{
	struct asap_anon_fault key = { .vpn = vpn }, *found;

	found = bsearch(&key, log->anon, log->nr_anon, sizeof(key), compare_faults);
	return found && found->swapped;
}

bool asap_can_prepage(struct file *file)
{
	struct inode *inode = file_inode(file);

	return S_ISREG(inode->i_mode) && !IS_DAX(inode) && file->f_mapping->a_ops->readahead;
}

static void log_file(struct file *file, pgoff_t start, pgoff_t end, bool is_call)
{
	struct asap_file_access *entry = open_log->files + open_log->nr_files;

	if (end > ASAP_PAGE_LIMIT || !asap_can_prepage(file))
		return;

	/* A file that is read in small pieces takes one entry. */
	if (open_log->nr_files && entry[-1].path.dentry == file->f_path.dentry &&
	    entry[-1].is_call == is_call && entry[-1].pages.start <= start &&
	    entry[-1].pages.end >= start) {
		entry[-1].pages.end = max_t(u32, entry[-1].pages.end, end);
	} else if (open_log->nr_files == FILE_ENTRIES) {
		asap_count(ASAP_LOG_OVERFLOWS, 1);
	} else {
		*entry = (struct asap_file_access){ file->f_path, { start, end }, is_call };
		path_get(&entry->path);
		open_log->nr_files++;
	}
}

static void log_anon(unsigned long address, bool swapped)
{
	unsigned long vpn = address >> PAGE_SHIFT;

	if (swapped)
		asap_workers_hurry_page(vpn);
	if (open_log->nr_anon == ANON_ENTRIES)
		asap_count(ASAP_LOG_OVERFLOWS, 1);
	else
		open_log->anon[open_log->nr_anon++] = (struct asap_anon_fault){ vpn, swapped };
}

static void log_fault(const struct vm_fault *vmf)
{
	struct vm_area_struct *vma = vmf->vma;
	bool copies = (vmf->flags & FAULT_FLAG_WRITE) && !(vma->vm_flags & VM_SHARED);

	if (!vmf->pte && vma->vm_file)
		log_file(vma->vm_file, vmf->pgoff, vmf->pgoff + 1, false);
	if (vmf->pte && !pte_present(vmf->orig_pte))
		log_anon(vmf->address, !non_swap_entry(pte_to_swp_entry(vmf->orig_pte)));
	else if (copies || vma_is_anonymous(vma))
		log_anon(vmf->address, false);
}

void __asap_fault(struct vm_fault *vmf)
{
	struct mm_struct *mm = vmf->vma->vm_mm;

	/* Remote faults are a debugger's or the prepaging threads' own. */
	if (mm != READ_ONCE(logged_mm) || (vmf->flags & FAULT_FLAG_REMOTE))
		return;

	spin_lock(&log_lock);
	if (mm == logged_mm)
		log_fault(vmf);
	spin_unlock(&log_lock);
}

void __asap_file_call(struct file *file, loff_t pos, size_t bytes)
{
	loff_t end;

	if (!current->mm || current->mm != READ_ONCE(logged_mm))
		return;

	/* Nothing past the end of the file has to come from storage. */
	end = min_t(loff_t, pos + bytes, i_size_read(file_inode(file)));
	spin_lock(&log_lock);
	if (current->mm == logged_mm && pos < end)
		log_file(file, pos >> PAGE_SHIFT, DIV_ROUND_UP(end, PAGE_SIZE), true);
	spin_unlock(&log_lock);
}
