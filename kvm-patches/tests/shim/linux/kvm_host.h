// SPDX-License-Identifier: MIT
#pragma once

// As much of the kernel as the back ends use. The functions are the model's.
#include <assert.h>
#include <linux/bitops.h>
#include <linux/log2.h>
#include <stddef.h>
#include <string.h>

#define __init
#define __ro_after_init
#define DEFINE_PER_CPU(type, name) type name
#define this_cpu_ptr(pointer) (pointer)
#define PAGE_SIZE 4096

#define MSR_LBR_SELECT 0x1c8
#define MSR_LBR_TOS 0x1c9
#define MSR_IA32_VMX_EXIT_CTLS 0x483
#define MSR_IA32_VMX_ENTRY_CTLS 0x484
#define MSR_ARCH_LBR_DEPTH 0x14cf
#define MSR_AMD_SAMP_BR_FROM 0xc0010300
#define DEBUGCTLMSR_LBR BIT(0)
#define ARCH_LBR_CTL_LBREN BIT(0)
#define ARCH_LBR_CTL_CPL (3ULL << 1)
#define DBG_EXTN_CFG_LBRV2EN BIT_ULL(6)

enum { X86_FEATURE_AMD_LBR_V2, X86_FEATURE_ARCH_LBR };

struct cpuinfo_x86 {
  u8 x86_virt_bits;
};

struct kvm {
  bool sev;
};

struct kvm_vcpu {
  struct {
    u64 host_debugctl;
  } arch;
};

extern struct cpuinfo_x86 boot_cpu_data;

bool boot_cpu_has(int feature);
u32 cpuid_ebx(u32 leaf);
u64 read_msr(u32 msr);
int rdmsrl_safe(u32 msr, u64* value);
void wrmsrl(u32 msr, u64 value);

#define rdmsrl(msr, value) ((value) = read_msr(msr))
