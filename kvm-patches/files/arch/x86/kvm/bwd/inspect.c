// SPDX-License-Identifier: GPL-2.0-only
/* Gathers the evidence on a vCPU, has it judged, and keeps count. */
#define pr_fmt(fmt) KBUILD_MODNAME ": bwd: " fmt

#include "internal.h"
#include "kvm_cache_regs.h"

#define CREATE_TRACE_POINTS
#include "trace.h"

/* Good code yields a poor record now and then, but not for this long. */
#define LBR_CREDIT_LIMIT	256

/*
 * A record may be empty or stale, above all under another hypervisor.  Each
 * vCPU finds that out for itself, since a guest could fake it to harm the rest.
 */
static void check_record(struct kvm_vcpu *vcpu)
{
	struct kvm_bwd_vcpu *bwd = vcpu->arch.bwd;
	/* CPUs differ on whether a record includes the base of CS. */
	bool plausible = bwd_record_plausible(&bwd->sample.record, bwd->sample.rip) ||
			 bwd_record_plausible(&bwd->sample.record, kvm_rip_read(vcpu));

	if (plausible)
		++vcpu->stat.bwd_lbr_samples;
	else
		bwd->sample.record.nr = 0;

	/* A record that has proved itself stays in use. */
	if (bwd->lbr_credit == LBR_CREDIT_LIMIT)
		return;

	bwd->lbr_credit += plausible ? 1 : -1;
	if (bwd->lbr_credit == -LBR_CREDIT_LIMIT) {
		bwd->config.use_lbr = false;
		pr_info_ratelimited("no sane branch records from vCPU %d of process %d, sampling its registers\n",
				    vcpu->vcpu_id, task_tgid_nr(current));
	}
}

static void count_sample(struct kvm_vcpu *vcpu, bool waits)
{
	++vcpu->stat.bwd_samples;
	vcpu->stat.bwd_detections += waits;

	if (kvm_x86_call(get_cpl)(vcpu) == 3) {
		++vcpu->stat.bwd_user_samples;
		vcpu->stat.bwd_user_detections += waits;
	}
}

bool kvm_bwd_inspect(struct kvm_vcpu *vcpu, enum kvm_bwd_trigger trigger)
{
	struct kvm_bwd_vcpu *bwd = vcpu->arch.bwd;
	struct bwd_sample *sample = &bwd->sample;
	struct bwd_finding *finding = &bwd->finding;

	kvm_bwd_snapshot(vcpu);
	kvm_bwd_read_misses(bwd);
	sample->elapsed_ns = bwd->elapsed;

	if (trigger == BWD_TIMER && bwd->recording)
		check_record(vcpu);
	else
		sample->record.nr = 0;

	if (bwd->config.paper_rule)
		bwd_classify_paper(sample, finding);
	else if (bwd->recording && !sample->record.nr && !sample->long_mode)
		/* Unchanged registers would only mean that the guest has not run. */
		*finding = (struct bwd_finding){ .verdict = BWD_BUSY };
	else
		bwd_classify(&bwd->classifier, sample, finding);

	/* After a pause exit the CPU has said that it waits; we only asked for what. */
	if (trigger == BWD_TIMER)
		count_sample(vcpu, finding->verdict != BWD_BUSY);
	else if (finding->verdict == BWD_BUSY)
		*finding = (struct bwd_finding){ .verdict = BWD_WAIT_PAUSE, .site = sample->rip };

	trace_kvm_bwd_sample(vcpu->vcpu_id, sample, finding);
	return finding->verdict != BWD_BUSY;
}

/* Watched memory has changed.  Would the vCPU, which has not run since, wait on? */
bool kvm_bwd_inspect_again(struct kvm_vcpu *vcpu)
{
	struct kvm_bwd_vcpu *bwd = vcpu->arch.bwd;

	/* So may the page tables have. */
	kvm_bwd_flush_pages(vcpu);
	bwd_look_ahead(&bwd->classifier.lookahead, &bwd->sample, &bwd->finding);
	return bwd->finding.verdict != BWD_BUSY;
}
