/* SPDX-License-Identifier: GPL-2.0-only */
/* A CPU's record of its last taken branches, in no vendor's format. */
#ifndef __KVM_X86_BWD_RECORD_H
#define __KVM_X86_BWD_RECORD_H

#include <linux/types.h>

/* What every supported CPU keeps.  Reading more would cost more than it tells. */
#define BWD_RECORD_DEPTH	16

/*
 * Direct calls and returns can be followed from the code, so leaving them out
 * lets a longer loop fit.  Far branches are always left out.
 */
enum bwd_filter {
	BWD_JUMPS_AND_INDIRECT_CALLS,
	BWD_JUMPS_ONLY,
};

struct bwd_branch {
	u64 from, to;
};

struct bwd_record {
	unsigned int nr;
	struct bwd_branch branches[BWD_RECORD_DEPTH];	/* newest first */
};

/* Could this be the record of a CPU that is now at @rip? */
bool bwd_record_plausible(const struct bwd_record *record, u64 rip);

/* The length in branches of the cycle that most of @record repeats, or 0. */
unsigned int bwd_record_cycle(const struct bwd_record *record);

/* Is @record full, of one backward branch? */
bool bwd_record_uniform(const struct bwd_record *record);

bool bwd_record_has(const struct bwd_record *record, const struct bwd_branch *branch);

/* How often @branch came straight after @previous, less how often another did. */
int bwd_record_votes(const struct bwd_record *record, const struct bwd_branch *branch,
		     const struct bwd_branch *previous);

#endif /* __KVM_X86_BWD_RECORD_H */
