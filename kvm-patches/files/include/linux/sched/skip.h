/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef _LINUX_SCHED_SKIP_H
#define _LINUX_SCHED_SKIP_H

#include <linux/types.h>

struct task_struct;

unsigned int sched_nr_contenders(void);
void sched_skip(unsigned int nr_allies);
bool sched_skip_to(struct task_struct *p);

#endif /* _LINUX_SCHED_SKIP_H */
