/* SPDX-License-Identifier: GPL-2.0-only */
/* The hooks through which adaptive prepaging (mm/asap/) watches an app. */
#ifndef _LINUX_ASAP_H
#define _LINUX_ASAP_H

#include <linux/jump_label.h>
#include <linux/types.h>
#include <asm/page.h>

struct file;
struct mm_struct;
struct vm_fault;

/* On while any app is attached. */
DECLARE_STATIC_KEY_FALSE(asap_key);

void __asap_fault(struct vm_fault *vmf);
pte_t __asap_swapped_in(pte_t pte);
void __asap_file_call(struct file *file, loff_t pos, size_t bytes);
void __asap_mm_exit(struct mm_struct *mm);

static __always_inline bool asap_in_use(void)
{
	return IS_ENABLED(CONFIG_ASAP) && static_branch_unlikely(&asap_key);
}

static inline void asap_fault(struct vm_fault *vmf)
{
	if (asap_in_use())
		__asap_fault(vmf);
}

static inline pte_t asap_swapped_in(pte_t pte)
{
	return asap_in_use() ? __asap_swapped_in(pte) : pte;
}

static inline void asap_file_call(struct file *file, loff_t pos, size_t bytes)
{
	if (asap_in_use())
		__asap_file_call(file, pos, bytes);
}

static inline void asap_mm_exit(struct mm_struct *mm)
{
	if (asap_in_use())
		__asap_mm_exit(mm);
}

#endif /* _LINUX_ASAP_H */
