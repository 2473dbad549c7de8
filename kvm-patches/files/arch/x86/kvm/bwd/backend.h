/* SPDX-License-Identifier: GPL-2.0-only */
/* What busy-waiting detection needs from kvm-amd and kvm-intel. */
#ifndef __KVM_X86_BWD_BACKEND_H
#define __KVM_X86_BWD_BACKEND_H

#include "record.h"

struct kvm;
struct kvm_vcpu;

enum kvm_bwd_lbr {
	KVM_BWD_LBR_NONE,
	KVM_BWD_LBR_AMD_V2,
	KVM_BWD_LBR_INTEL,
	KVM_BWD_LBR_INTEL_ARCH,
};

/*
 * start() and stop() enclose one stay in the guest, and read() may follow.
 * Interrupts are off throughout and perf has lent the LBR, so no other code
 * ever sees it in use.  They are not called for a nested guest.
 */
struct kvm_bwd_backend {
	enum kvm_bwd_lbr lbr;

	/*
	 * False, with nothing changed, if the guest uses the LBR itself.
	 * @afresh drops what was recorded so far; it is set whenever the filter
	 * has changed or another task has had the CPU.
	 */
	bool (*start)(struct kvm_vcpu *vcpu, enum bwd_filter filter, bool afresh);
	void (*stop)(struct kvm_vcpu *vcpu);
	void (*read)(struct bwd_record *record);

	/* Optional: true if the VM's memory is encrypted. */
	bool (*is_protected)(struct kvm *kvm);
};

#ifdef CONFIG_KVM_BWD
void kvm_bwd_register(const struct kvm_bwd_backend *backend);
void kvm_bwd_unregister(void);
void svm_bwd_setup(void);
void vmx_bwd_setup(void);
#else
static inline void kvm_bwd_unregister(void) {}
static inline void svm_bwd_setup(void) {}
static inline void vmx_bwd_setup(void) {}
#endif

#endif /* __KVM_X86_BWD_BACKEND_H */
