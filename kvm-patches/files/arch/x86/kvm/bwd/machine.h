/* SPDX-License-Identifier: GPL-2.0-only */
/* Executes instructions on a copy of a vCPU.  The guest is not affected. */
#ifndef __KVM_X86_BWD_MACHINE_H
#define __KVM_X86_BWD_MACHINE_H

#include "memory.h"

#define BWD_MAX_CALL_DEPTH	12

struct bwd_frame {
	u64 slot;		/* of the return address */
	u64 callers;		/* before the call */
};

struct bwd_machine {
	u64 rip;
	struct bwd_value regs[BWD_NR_REGS];
	struct bwd_value flags;
	/* A fingerprint of the operands that last set @flags. */
	u64 compared;
	/* A fingerprint of the chain of callers; 0 for the sampled one. */
	u64 callers;
	unsigned int depth;
	struct bwd_frame frames[BWD_MAX_CALL_DEPTH];
	u64 clock_reads;
	bool failed;

	/* Of the last instruction: its memory operand, and what it wrote. */
	u64 address;
	struct bwd_value result;

	struct bwd_memory memory;
};

void bwd_machine_init(struct bwd_machine *m, const struct bwd_sample *sample);

/*
 * Executes @insn, which is at m->rip.  A conditional branch falls through:
 * whether to take it is left to the caller.  False if no wait loop does that.
 */
bool bwd_machine_step(struct bwd_machine *m, const struct bwd_insn *insn);

/* 0 or 1, for a condition code as encoded. */
struct bwd_value bwd_machine_condition(const struct bwd_machine *m, u8 condition);

/* Equal at two times if registers and memory are. */
u64 bwd_machine_fingerprint(const struct bwd_machine *m);

#endif /* __KVM_X86_BWD_MACHINE_H */
