/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the LBR's MSRs and its virtualization share. */
#ifndef I386_TCG_SYSEMU_LBR_INTERNAL_H
#define I386_TCG_SYSEMU_LBR_INTERNAL_H

#include "cpu.h"

#define LBR_SELECT_MASK 0x1ff
#define LBR_STACK_MSRS  (2 * LBR_DEPTH)

static inline bool lbr_has_stack(CPUX86State *env)
{
    return env_archcpu(env)->lbr_ext_v2;
}

/* @index counts FROM and TO words, newest first, in their MSRs' format. */
uint64_t lbr_get_stack(X86Lbr *lbr, unsigned index);
void lbr_set_stack(X86Lbr *lbr, unsigned index, uint64_t value);

/* Call before regs[] is used: the legacy pair follows only while enabled. */
void lbr_latch(X86Lbr *lbr);

/* Call after regs[] or select has changed. */
void lbr_apply(X86Lbr *lbr);

#endif
