/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef _ASM_X86_LBR_LOAN_H
#define _ASM_X86_LBR_LOAN_H

#include <linux/types.h>

#ifdef CONFIG_X86_LBR_LOAN
bool x86_perf_lend_lbr(void);
bool x86_perf_reclaim_lbr(void);
#else
static inline bool x86_perf_reclaim_lbr(void) { return false; }
#endif

#endif /* _ASM_X86_LBR_LOAN_H */
