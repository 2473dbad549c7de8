/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Keeps translations across VMRUN and #VMEXIT, as ASIDs do on hardware.
 *
 * The host and the guest use separate MMU indexes.  The guest's belong to the
 * ASID that ran last, and are flushed when another one enters.
 */
#ifndef I386_TCG_SVM_TLB_H
#define I386_TCG_SVM_TLB_H

/* What the guest's cached translations depend on, besides page tables. */
typedef struct X86SvmTlbTag {
    uint64_t asid;          /* 0 is no guest's */
    uint64_t nested_cr3;
    uint64_t nested_pg_mode;
    uint64_t cr0, cr3, cr4, efer;
} X86SvmTlbTag;

typedef struct X86SvmTlb {
    X86SvmTlbTag guest;
    bool switching;         /* control registers change without a flush */
} X86SvmTlb;

/* For a write to a control register: flushes the running side's entries. */
void svm_tlb_flush_current(CPUArchState *env);

/* Each pair brackets the loading of the other side's control registers. */
void svm_tlb_vmrun_begin(CPUArchState *env);
void svm_tlb_vmrun_end(CPUArchState *env, uint32_t asid, uint8_t tlb_ctl);
void svm_tlb_vmexit_begin(CPUArchState *env);
void svm_tlb_vmexit_end(CPUArchState *env);

#endif
