// SPDX-License-Identifier: MIT
#pragma once

#include <linux/kvm_host.h>

#define GUEST_IA32_DEBUGCTL 0x2802

struct lbr_desc {
  void* event;
};

struct vcpu_vmx {
  struct kvm_vcpu vcpu;
  struct lbr_desc lbr_desc;
  u32 entry_controls, exit_controls;
};

u64 vmcs_read64(unsigned long field);
void vmcs_write64(unsigned long field, u64 value);
bool kvm_is_using_evmcs(void);

static inline struct vcpu_vmx* to_vmx(struct kvm_vcpu* vcpu) { return (struct vcpu_vmx*)vcpu; }
static inline struct lbr_desc* vcpu_to_lbr_desc(struct kvm_vcpu* v) { return &to_vmx(v)->lbr_desc; }
static inline u32 vm_entry_controls_get(struct vcpu_vmx* vmx) { return vmx->entry_controls; }
static inline u32 vm_exit_controls_get(struct vcpu_vmx* vmx) { return vmx->exit_controls; }
static inline void vm_entry_controls_set(struct vcpu_vmx* vmx, u32 v) { vmx->entry_controls = v; }
static inline void vm_exit_controls_set(struct vcpu_vmx* vmx, u32 v) { vmx->exit_controls = v; }
