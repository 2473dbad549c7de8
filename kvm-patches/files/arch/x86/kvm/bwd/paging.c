// SPDX-License-Identifier: GPL-2.0-only
/*
 * Finds a 64-bit guest's memory for the detector.
 *
 * KVM's own walker acts for the guest: it sets Accessed bits, which dirties
 * pages, and it faults memory in.  A look from outside must do neither.
 */
#include <linux/bitfield.h>
#include <linux/mm.h>
#include <linux/uaccess.h>

#include "internal.h"
#include "kvm_cache_regs.h"
#include "mmu.h"
#include "x86.h"

#define PTE_FRAME	GENMASK_ULL(51, PAGE_SHIFT)
#define PTE_KEY		GENMASK_ULL(62, 59)
#define BITS_PER_LEVEL	9

/* The host address of a frame, or 0.  It must be RAM: reading a device has effects. */
static unsigned long map_frame(struct kvm_vcpu *vcpu, gfn_t gfn)
{
	struct kvm_bwd_mapping *frame = &vcpu->arch.bwd->mappings.frames[gfn % BWD_NR_FRAMES];
	struct kvm_memory_slot *slot;
	struct page *page;
	unsigned long hva;

	if (frame->host && frame->guest == gfn)
		return frame->host;

	/* KVM's own slots only stand in for something else, such as the APIC. */
	slot = kvm_vcpu_gfn_to_memslot(vcpu, gfn);
	if (!kvm_is_visible_memslot(slot))
		return 0;

	hva = __gfn_to_hva_memslot(slot, gfn);
	if (!get_user_page_fast_only(hva, 0, &page))
		return 0;
	put_page(page);

	*frame = (struct kvm_bwd_mapping){ gfn, hva };
	return hva;
}

/* Otherwise a verdict could tell guest code about memory that it may not read. */
static bool may_read(struct kvm_vcpu *vcpu, u64 pte, bool user_page)
{
	struct kvm_bwd_vcpu *bwd = vcpu->arch.bwd;

	if (!user_page)
		return !bwd->mappings.user;
	if (kvm_is_cr4_bit_set(vcpu, X86_CR4_PKE) &&
	    !__pkru_allows_read(vcpu->arch.pkru, FIELD_GET(PTE_KEY, pte)))
		return false;
	return bwd->mappings.user || !kvm_is_cr4_bit_set(vcpu, X86_CR4_SMAP) ||
	       (bwd->sample.rflags & X86_EFLAGS_AC);
}

static unsigned long walk(struct kvm_vcpu *vcpu, gva_t gva)
{
	int level = kvm_is_cr4_bit_set(vcpu, X86_CR4_LA57) ? 5 : 4;
	unsigned int shift = PAGE_SHIFT + level * BITS_PER_LEVEL;
	u64 pte = kvm_read_cr3(vcpu), within;
	bool user_page = true;

	if (!__is_canonical_address(gva, shift))
		return 0;

	do {
		u64 __user *table = (u64 __user *)map_frame(vcpu, gpa_to_gfn(pte & PTE_FRAME));

		shift -= BITS_PER_LEVEL;
		if (!table ||
		    copy_from_user_nofault(&pte, table + (gva >> shift) % BIT(BITS_PER_LEVEL),
					   sizeof(pte)) ||
		    !(pte & PT_PRESENT_MASK))
			return 0;
		user_page &= !!(pte & PT_USER_MASK);
	} while (--level && !(pte & PT_PAGE_SIZE_MASK));

	/* Above 1 GiB, the size bit is reserved. */
	if (level > 2 || !may_read(vcpu, pte, user_page))
		return 0;

	within = BIT_ULL(shift) - 1;
	return map_frame(vcpu, gpa_to_gfn((pte & PTE_FRAME & ~within) | (gva & within)));
}

/* Call before each look at the vCPU, and hold kvm->srcu until that is over. */
void kvm_bwd_flush_pages(struct kvm_vcpu *vcpu)
{
	struct kvm_bwd_mappings *mappings = &vcpu->arch.bwd->mappings;
	u64 generation = kvm_vcpu_memslots(vcpu)->generation;
	unsigned long invalidations = READ_ONCE(vcpu->kvm->mmu_invalidate_seq);

	/* SMM's address space has generations of its own. */
	if (mappings->generation != generation || mappings->invalidations != invalidations ||
	    (generation & KVM_MEMSLOT_GEN_UPDATE_IN_PROGRESS)) {
		memset(mappings->frames, 0, sizeof(mappings->frames));
		mappings->generation = generation;
		mappings->invalidations = invalidations;
	}
	mappings->user = kvm_x86_call(get_cpl)(vcpu) == 3;
	mappings->nr_pages = 0;
}

/* Where the host has what the vCPU could read at @gva, or 0.  It may not be resident. */
unsigned long kvm_bwd_host_address(struct kvm_vcpu *vcpu, gva_t gva)
{
	struct kvm_bwd_mappings *mappings = &vcpu->arch.bwd->mappings;
	struct kvm_bwd_mapping *page = mappings->pages, *end = page + mappings->nr_pages;

	while (page < end && page->guest != (gva & PAGE_MASK))
		page++;

	if (page == end) {
		/* This also bounds the walks that a guest can cause. */
		if (mappings->nr_pages == BWD_NR_PAGES)
			return 0;
		mappings->nr_pages++;
		*page = (struct kvm_bwd_mapping){ gva & PAGE_MASK, walk(vcpu, gva) };
	}
	return page->host ? page->host + offset_in_page(gva) : 0;
}
