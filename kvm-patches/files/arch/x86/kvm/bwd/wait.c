// SPDX-License-Identifier: GPL-2.0-only
/*
 * Keeps a waiting vCPU out of the guest, and gives its core to whoever can use it.
 *
 * A sibling comes first, since that costs the VM nothing.  Giving the core to a
 * stranger costs it a time slice, so that happens only once the wait has lasted.
 */
#include <linux/sched/signal.h>
#include <linux/sched/skip.h>

#include "internal.h"
#include "irq.h"
#include "trace.h"

/* A fraction of the time slice that a stranger would keep the core for. */
#define PATIENCE_NS		(1 * NSEC_PER_MSEC)
/* Less, if a sibling is held up elsewhere: enough for a boost to take effect. */
#define PATIENCE_BOOSTED_NS	(200 * NSEC_PER_USEC)

/* Whatever the watches say, a vCPU that gets the core after this long is entered. */
#define MAX_HOLD_NS		(4 * NSEC_PER_MSEC)
#define MAX_HOLD_DOUBTFUL_NS	(1 * NSEC_PER_MSEC)

/* Safe from any CPU: it must not touch the VMCS. */
static bool has_event(struct kvm_vcpu *vcpu)
{
	return kvm_arch_dy_runnable(vcpu) || kvm_test_request(KVM_REQ_UNBLOCK, vcpu) ||
	       kvm_test_request(KVM_REQ_BWD_UPDATE, vcpu);
}

static bool must_resume(struct kvm_vcpu *vcpu)
{
	if (has_event(vcpu) || signal_pending(current) || sched_nr_contenders() < 2)
		return true;

	/* AVIC delivers interrupts without making a request. */
	return kvm_vcpu_apicv_active(vcpu) && kvm_cpu_has_interrupt(vcpu) &&
	       kvm_arch_interrupt_allowed(vcpu);
}

/* Is @sibling queued for a core, with something to do there? */
static bool is_ready(struct kvm_vcpu *sibling)
{
	const struct kvm_bwd_notice *notice = &sibling->arch.bwd->notice;

	return READ_ONCE(sibling->ready) &&
	       (!READ_ONCE(notice->waiting) || has_event(sibling) || !kvm_bwd_watches_hold(notice));
}

/*
 * Queues this vCPU behind a ready sibling on its core, and returns that one.
 * Failing that, sets *@elsewhere to a ready sibling on another core, if any.
 */
static struct kvm_vcpu *skip_to_sibling(struct kvm_vcpu *vcpu, struct kvm_vcpu **elsewhere)
{
	int nr_vcpus = atomic_read(&vcpu->kvm->online_vcpus);

	guard(rcu)();
	*elsewhere = NULL;

	/* Starting after this vCPU makes the siblings take turns. */
	for (int i = 1; i < nr_vcpus; i++) {
		struct kvm_vcpu *sibling = kvm_get_vcpu(vcpu->kvm, (vcpu->vcpu_idx + i) % nr_vcpus);
		struct task_struct *thread;
		bool here;

		if (!sibling || !READ_ONCE(sibling->ready))
			continue;
		thread = pid_task(rcu_dereference(sibling->pid), PIDTYPE_PID);
		if (!thread)
			continue;

		here = task_cpu(thread) == raw_smp_processor_id();
		if ((!here && *elsewhere) || !is_ready(sibling))
			continue;
		if (!here)
			*elsewhere = sibling;
		else if (sched_skip_to(thread))
			return sibling;
	}
	return NULL;
}

/* Is @ready kept from its core by a task that is not a vCPU of the VM? */
static bool is_behind_stranger(struct kvm_vcpu *ready)
{
	struct kvm_vcpu *sibling;
	unsigned long i;

	kvm_for_each_vcpu(i, sibling, ready->kvm) {
		if (READ_ONCE(sibling->cpu) == READ_ONCE(ready->cpu) &&
		    READ_ONCE(sibling->wants_to_run) && !READ_ONCE(sibling->scheduled_out))
			return false;
	}
	return true;
}

static void give_up_core(struct kvm_vcpu *vcpu)
{
	kvm_vcpu_srcu_read_unlock(vcpu);
	schedule();
	kvm_vcpu_srcu_read_lock(vcpu);
}

static void finish_skip(struct kvm_vcpu *vcpu, struct kvm_vcpu *target)
{
	trace_kvm_bwd_skip(vcpu->vcpu_id, target ? target->vcpu_id : -1);
	++vcpu->stat.bwd_skips;
	vcpu->stat.bwd_directed_skips += !!target;
	give_up_core(vcpu);
}

/* One turn of waiting.  False if the vCPU may as well spin in the guest. */
static bool pass_time(struct kvm_vcpu *vcpu, u64 waited, bool certain, bool *boosted)
{
	struct kvm_vcpu *elsewhere, *sibling = skip_to_sibling(vcpu, &elsewhere);

	if (sibling) {
		finish_skip(vcpu, sibling);
		return true;
	}

	if (elsewhere && !*boosted && is_behind_stranger(elsewhere)) {
		*boosted = true;
		vcpu->stat.bwd_boosts += kvm_vcpu_yield_to(elsewhere) > 0;
		return true;
	}

	if (waited >= (*boosted ? PATIENCE_BOOSTED_NS : PATIENCE_NS)) {
		sched_skip();
		finish_skip(vcpu, NULL);
		return certain;
	}

	/* Polling from here sees the siblings' words too, and sees them at once. */
	if (need_resched())
		give_up_core(vcpu);
	else
		cpu_relax();
	return certain;
}

/* True if memory has changed so that the vCPU can go on. */
static bool is_released(struct kvm_vcpu *vcpu)
{
	struct kvm_bwd_vcpu *bwd = vcpu->arch.bwd;

	if (!bwd->notice.nr_watches || kvm_bwd_watches_hold(&bwd->notice))
		return false;

	/* A ticket lock's word changes at every hand-over, not only at ours. */
	if (!kvm_bwd_inspect_again(vcpu))
		return true;
	kvm_bwd_post_watches(vcpu);
	return false;
}

static bool is_certain(const struct bwd_finding *finding)
{
	return finding->verdict == BWD_WAIT_POLL;
}

/* True if the wait is known to be over. */
static bool hold(struct kvm_vcpu *vcpu, u64 begin)
{
	struct kvm_bwd_vcpu *bwd = vcpu->arch.bwd;
	bool boosted = false, stay = true;
	u64 now = begin;

	while (stay && !must_resume(vcpu)) {
		bool certain = is_certain(&bwd->finding), watched = bwd->notice.nr_watches;

		stay = pass_time(vcpu, now - bwd->waiting_since, certain, &boosted);
		if (is_released(vcpu))
			return true;

		now = ktime_get_ns();
		stay &= watched && now - begin < (certain ? MAX_HOLD_NS : MAX_HOLD_DOUBTFUL_NS);
	}
	return false;
}

u64 kvm_bwd_wait(struct kvm_vcpu *vcpu)
{
	struct kvm_bwd_vcpu *bwd = vcpu->arch.bwd;
	u64 site = bwd->finding.site, begin = ktime_get_ns(), away, interval;
	bool released, doubtful = !is_certain(&bwd->finding);

	/* The last wait may have ended while the vCPU was in the guest. */
	if (!bwd->waiting_since || (bwd->notice.nr_watches && !kvm_bwd_watches_hold(&bwd->notice)))
		bwd->waiting_since = begin;

	kvm_bwd_post_watches(vcpu);
	WRITE_ONCE(bwd->notice.waiting, true);
	released = hold(vcpu, begin);
	WRITE_ONCE(bwd->notice.waiting, false);
	away = ktime_get_ns() - begin;

	interval = bwd_pace_waited(&bwd->pace, bwd->elapsed, site,
				   released || !bwd->notice.nr_watches ? BWD_RELEASED :
									 BWD_STILL_WAITING);
	if (released)
		bwd->waiting_since = 0;
	else if (doubtful)
		interval = max(interval, bwd_pace_grace(away, sched_nr_contenders()));

	trace_kvm_bwd_resume(vcpu->vcpu_id, released, away, interval);
	return interval;
}
