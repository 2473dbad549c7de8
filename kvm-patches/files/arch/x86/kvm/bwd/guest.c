// SPDX-License-Identifier: GPL-2.0-only
/* Reads a guest's registers and memory for the detector. */
#include <linux/uaccess.h>

#include "internal.h"
#include "kvm_cache_regs.h"
#include "x86.h"

static bool read_guest(void *vcpu, u64 gva, void *buffer, unsigned int size)
{
	unsigned long hva = kvm_bwd_host_address(vcpu, gva);

	return hva && !copy_from_user_nofault(buffer, (void __user *)hva, size);
}

/* Fills in all of the sample but the record and the misses. */
void kvm_bwd_snapshot(struct kvm_vcpu *vcpu)
{
	struct bwd_sample *sample = &vcpu->arch.bwd->sample;

	kvm_bwd_flush_pages(vcpu);
	sample->read = read_guest;
	sample->context = vcpu;
	sample->long_mode = is_64_bit_mode(vcpu);
	sample->rip = kvm_get_linear_rip(vcpu);
	sample->tsc = kvm_read_l1_tsc(vcpu, rdtsc());
	sample->rflags = kvm_get_rflags(vcpu);
	sample->segment_base[BWD_SEG_FS] = kvm_x86_call(get_segment_base)(vcpu, VCPU_SREG_FS);
	sample->segment_base[BWD_SEG_GS] = kvm_x86_call(get_segment_base)(vcpu, VCPU_SREG_GS);
	for (int i = 0; i < ARRAY_SIZE(sample->regs); i++)
		sample->regs[i] = kvm_register_read_raw(vcpu, i);
}

/* Copies the finding's watches to the notice. */
void kvm_bwd_post_watches(struct kvm_vcpu *vcpu)
{
	const struct bwd_finding *finding = &vcpu->arch.bwd->finding;
	struct kvm_bwd_notice *notice = &vcpu->arch.bwd->notice;

	for (unsigned int i = 0; i < finding->nr_watches; i++) {
		const struct bwd_watch *watch = &finding->watches[i];

		WRITE_ONCE(notice->watches[i].address, kvm_bwd_host_address(vcpu, watch->address));
		WRITE_ONCE(notice->watches[i].mask, watch->mask);
		WRITE_ONCE(notice->watches[i].bits, watch->bits);
	}
	WRITE_ONCE(notice->nr_watches, finding->nr_watches);
}

/*
 * True if there are watches, and memory is still as the loop saw it.  Any vCPU
 * of the VM may ask, since they share an address space.
 */
bool kvm_bwd_watches_hold(const struct kvm_bwd_notice *notice)
{
	unsigned int nr = READ_ONCE(notice->nr_watches);

	for (unsigned int i = 0; i < nr; i++) {
		const struct bwd_watch *watch = &notice->watches[i];
		u64 hva = READ_ONCE(watch->address), bits;

		if (!hva || copy_from_user_nofault(&bits, u64_to_user_ptr(hva), sizeof(bits)) ||
		    (bits & READ_ONCE(watch->mask)) != READ_ONCE(watch->bits))
			return false;
	}
	return nr;
}
