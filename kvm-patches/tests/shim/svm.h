// SPDX-License-Identifier: MIT
#pragma once

#include <linux/kvm_host.h>

#define LBR_CTL_ENABLE_MASK BIT_ULL(0)
#define VMCB_LBR 10

struct vmcb {
  struct {
    u8 before_virt_ext[0xb8];
    u64 virt_ext;
    u32 clean;
    u8 rest[0x400 - 0xc4];
  } control;
  struct {
    u8 before_dbgctl[0x270];
    u64 dbgctl, br_from, br_to, last_excp_from, last_excp_to;
    u8 rest[PAGE_SIZE - 0x400 - 0x298];
  } save;
};

struct vcpu_svm {
  struct kvm_vcpu vcpu;
  struct vmcb* vmcb;
};

extern int lbrv;

static inline struct vcpu_svm* to_svm(struct kvm_vcpu* vcpu) { return (struct vcpu_svm*)vcpu; }
static inline void vmcb_mark_dirty(struct vmcb* vmcb, int bit) { vmcb->control.clean &= ~BIT(bit); }
static inline bool sev_guest(struct kvm* kvm) { return kvm->sev; }
