/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef _MM_ASAP_AUDIT_H
#define _MM_ASAP_AUDIT_H

#include "log.h"

struct seq_file;

/* These need asap_mutex, and do nothing unless the audit setting is on. */
int asap_audit_configure(void);
void asap_audit_open(struct mm_struct *mm);
void asap_audit_close(void);
void asap_audit_judge(struct mm_struct *mm, struct asap_log *log);
void asap_audit_show(struct seq_file *out);

void asap_audit_anon_prepaged(unsigned long pfn);

#endif /* _MM_ASAP_AUDIT_H */
