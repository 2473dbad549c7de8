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

#endif /* _ASM_X86_KVM_BWD_HOST_H */
