/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/* Busy-waiting detection; see Documentation/virt/kvm/x86/bwd.rst. */
#ifndef _ASM_X86_KVM_BWD_H
#define _ASM_X86_KVM_BWD_H

/* Far above upstream's numbers.  KVM_CHECK_EXTENSION returns the ABI version. */
#define KVM_CAP_LIMBER_BWD		0x4c420001
#define KVM_BWD_ABI_VERSION		1

/* KVM_ENABLE_CAP on a VM: args[0] is one of these settings, args[1] its value. */
#define KVM_BWD_ENABLE			0	/* 0 or 1 */
#define KVM_BWD_PERIOD_US		1
#define KVM_BWD_SOURCE			2
#define KVM_BWD_RULE			3
#define KVM_BWD_OBSERVE			4	/* 0 or 1 */

/* As the value of any setting: follow the module parameter. */
#define KVM_BWD_INHERIT			0xffffffffU

#define KVM_BWD_PERIOD_US_MIN		20
#define KVM_BWD_PERIOD_US_MAX		100000

#define KVM_BWD_SOURCE_AUTO		0
#define KVM_BWD_SOURCE_REGISTERS	1

#define KVM_BWD_RULE_DATAFLOW		0
#define KVM_BWD_RULE_PAPER		1

#endif /* _ASM_X86_KVM_BWD_H */
