/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef _LINUX_EAGER_H
#define _LINUX_EAGER_H

struct file;

#ifdef CONFIG_EAGER
void eager_read_program(struct file *program);
#else
static inline void eager_read_program(struct file *program) { }
#endif

#endif
