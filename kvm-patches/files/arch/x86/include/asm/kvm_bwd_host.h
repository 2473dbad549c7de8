/* SPDX-License-Identifier: GPL-2.0-only */
/* What busy-waiting detection adds to the structures of asm/kvm_host.h. */
#ifndef _ASM_X86_KVM_BWD_HOST_H
#define _ASM_X86_KVM_BWD_HOST_H

#include <linux/types.h>

#include <asm/kvm_bwd.h>

/* Far above upstream's requests. */
#define KVM_REQ_BWD_UPDATE	KVM_ARCH_REQ_FLAGS(54, KVM_REQUEST_NO_WAKEUP)

#define KVM_BWD_NR_SETTINGS	(KVM_BWD_OBSERVE + 1)

struct kvm_bwd_vcpu;

struct kvm_bwd_vm {
	/* Values, or KVM_BWD_INHERIT.  Written under kvm->lock. */
	u32 settings[KVM_BWD_NR_SETTINGS];
};

#ifdef CONFIG_KVM_BWD
#define KVM_BWD_STATS(each)		\
	each(bwd_samples)		\
	each(bwd_lbr_samples)		\
	each(bwd_detections)		\
	each(bwd_user_samples)		\
	each(bwd_user_detections)	\
	each(bwd_skips)			\
	each(bwd_directed_skips)	\
	each(bwd_boosts)		\
	each(pause_exits)
#else
#define KVM_BWD_STATS(each)
#endif

#define KVM_BWD_STAT_FIELD(name)	u64 name;
#define KVM_BWD_STAT_DESC(name)		STATS_DESC_COUNTER(VCPU, name),

#endif /* _ASM_X86_KVM_BWD_HOST_H */
