/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef __KVM_X86_BWD_CLASSIFY_H
#define __KVM_X86_BWD_CLASSIFY_H

#include "lookahead.h"

/* One for each vCPU.  Zero it before its first use. */
struct bwd_classifier {
	u64 previous_rip, previous_regs;
	struct bwd_lookahead lookahead;
};

/* The default rule.  Works with or without a branch record. */
void bwd_classify(struct bwd_classifier *classifier, const struct bwd_sample *sample,
		  struct bwd_finding *finding);

/* The published rule: 16 identical backward branches, and not one miss. */
void bwd_classify_paper(const struct bwd_sample *sample, struct bwd_finding *finding);

#endif /* __KVM_X86_BWD_CLASSIFY_H */
