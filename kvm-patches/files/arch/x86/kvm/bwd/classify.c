// SPDX-License-Identifier: GPL-2.0-only
/* Weighs the evidence of one sample: is this vCPU waiting? */
#include "classify.h"

/* Two samples this close are taken to be in one loop. */
#define LOOP_SPAN		64

/*
 * A waiter misses when another CPU takes its line away, which happens some
 * tens of nanoseconds apart at the most, and it stays on the same few pages.
 */
#define MIN_NS_PER_L1_MISS	32
#define MIN_NS_PER_TLB_MISS	512

static bool misses_like_work(const struct bwd_sample *sample)
{
	return sample->l1_misses > sample->elapsed_ns / MIN_NS_PER_L1_MISS ||
	       sample->tlb_misses > sample->elapsed_ns / MIN_NS_PER_TLB_MISS;
}

/* For code that is not decoded.  It takes two samples. */
static void compare_registers(struct bwd_classifier *classifier,
			      const struct bwd_sample *sample, struct bwd_finding *finding)
{
	u64 regs = 0;

	for (unsigned int i = 0; i < BWD_XMM; i++)
		regs = bwd_mix(regs, sample->regs[i]);

	if (regs == classifier->previous_regs &&
	    sample->rip - classifier->previous_rip + LOOP_SPAN <= 2 * LOOP_SPAN) {
		finding->verdict = BWD_WAIT_REPEAT;
		finding->site = sample->rip & -LOOP_SPAN;
	}
	classifier->previous_regs = regs;
	classifier->previous_rip = sample->rip;
}

void bwd_classify(struct bwd_classifier *classifier, const struct bwd_sample *sample,
		  struct bwd_finding *finding)
{
	*finding = (struct bwd_finding){ .verdict = BWD_BUSY };

	/* Not in a short loop: no need to touch guest memory. */
	if (sample->record.nr && !bwd_record_cycle(&sample->record))
		return;

	if (sample->long_mode)
		bwd_look_ahead(&classifier->lookahead, sample, finding);
	else
		compare_registers(classifier, sample, finding);

	if (finding->verdict != BWD_WAIT_POLL && misses_like_work(sample))
		*finding = (struct bwd_finding){ .verdict = BWD_BUSY };
}

void bwd_classify_paper(const struct bwd_sample *sample, struct bwd_finding *finding)
{
	*finding = (struct bwd_finding){ .verdict = BWD_BUSY };

	if (bwd_record_uniform(&sample->record) && !sample->l1_misses && !sample->tlb_misses) {
		finding->verdict = BWD_WAIT_REPEAT;
		finding->site = sample->record.branches[0].to;
	}
}
