/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Keeps translations across VMRUN and #VMEXIT; see svm-tlb.h. */

#include "qemu/osdep.h"
#include "cpu.h"
#include "exec/exec-all.h"

#define HOST_INDEXES  MAKE_64BIT_MASK(0, MMU_NESTED_IDX)
#define GUEST_INDEXES MAKE_64BIT_MASK(MMU_GUEST_BASE, MMU_PHYS_IDX)

/* The share of its entries, in percent, above which a flush grows a TLB. */
#define CROWDED_PERCENT 70

void svm_tlb_flush_current(CPUX86State *env)
{
    if (!env->svm_tlb.switching) {
        bool guest = env->hflags & HF_GUEST_MASK;

        tlb_flush_by_mmuidx(env_cpu(env), guest ? GUEST_INDEXES : HOST_INDEXES);
    }
}

static X86SvmTlbTag current_tag(CPUX86State *env, uint32_t asid)
{
    return (X86SvmTlbTag) {
        .asid = asid,
        .nested_cr3 = env->nested_cr3,
        .nested_pg_mode = env->nested_pg_mode,
        .cr0 = env->cr[0],
        .cr3 = env->cr[3],
        .cr4 = env->cr[4],
        .efer = env->efer,
    };
}

/* TCG resizes a TLB only when it flushes it, so a small one would thrash. */
static uint16_t crowded_indexes(CPUX86State *env)
{
    CPUTLB *tlb = env_tlb(env);
    uint16_t crowded = 0;

    for (int i = 0; i < NB_MMU_MODES; i++) {
        size_t size = (tlb->f[i].mask >> CPU_TLB_ENTRY_BITS) + 1;

        if (tlb->d[i].n_used_entries * 100 / size > CROWDED_PERCENT) {
            crowded |= BIT(i);
        }
    }
    return crowded;
}

void svm_tlb_vmrun_begin(CPUX86State *env)
{
    env->svm_tlb.switching = true;
}

void svm_tlb_vmrun_end(CPUX86State *env, uint32_t asid, uint8_t tlb_ctl)
{
    X86SvmTlbTag tag = current_tag(env, asid);
    uint16_t flush = crowded_indexes(env);

    if (tlb_ctl == TLB_CONTROL_FLUSH_ALL_ASID) {
        flush |= HOST_INDEXES;
    }
    if (tlb_ctl != TLB_CONTROL_DO_NOTHING ||
        memcmp(&tag, &env->svm_tlb.guest, sizeof(tag))) {
        flush |= GUEST_INDEXES | BIT(MMU_NESTED_IDX);
    }
    if (flush) {
        tlb_flush_by_mmuidx(env_cpu(env), flush);
    }
    env->svm_tlb = (X86SvmTlb) { .guest = tag };
}

void svm_tlb_vmexit_begin(CPUX86State *env)
{
    X86SvmTlb *tlb = &env->svm_tlb;

    /* After a VMRUN that failed half-way, the entries are another guest's. */
    tlb->guest = current_tag(env, tlb->switching ? 0 : tlb->guest.asid);
    tlb->switching = true;
}

void svm_tlb_vmexit_end(CPUX86State *env)
{
    env->svm_tlb.switching = false;
}
