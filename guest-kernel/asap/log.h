/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef _MM_ASAP_LOG_H
#define _MM_ASAP_LOG_H

#include <linux/path.h>
#include <linux/types.h>

#include "extents.h"

struct file;
struct mm_struct;

/* A fault on one page of a mapped file, or the pages of a read or write call. */
struct asap_file_access {
	struct path path;
	struct asap_extent pages;
	bool is_call;
};

struct asap_anon_fault {
	unsigned long vpn : 63;
	unsigned long swapped : 1;
};

/* The paper's fault buffers: what the app did during one switch. */
struct asap_log {
	struct asap_file_access *files;
	struct asap_anon_fault *anon;
	unsigned int nr_files;
	unsigned int nr_anon;
};

int asap_log_init(struct asap_log *log);
void asap_log_destroy(struct asap_log *log);
size_t asap_log_bytes(void);
void asap_log_open(struct asap_log *log, struct mm_struct *mm);
void asap_log_close(void);
void asap_log_sort_anon(struct asap_log *log);
bool asap_log_swapped_in(const struct asap_log *log, unsigned long vpn);
void asap_log_clear(struct asap_log *log);
bool asap_can_prepage(struct file *file);

#endif /* _MM_ASAP_LOG_H */
