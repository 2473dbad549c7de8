/* SPDX-License-Identifier: GPL-2.0-or-later */
/* AMD's last-branch records: the MSRs and far branches; see lbr.h. */

#include "qemu/osdep.h"
#include "cpu.h"
#include "exec/helper-proto.h"
#include "migration/vmstate.h"
#include "lbr-internal.h"

#define MSR_DEBUGCTL        0x1d9
#define MSR_LAST_BRANCH     0x1db       /* from, to, exception from and to */
#define MSR_LBR_SELECT      0xc000010e
#define MSR_DBG_EXTN_CFG    0xc000010f
#define MSR_LBR_STACK       0xc0010300  /* from, to, from, ...; newest first */

#define DEBUGCTL_LBR        BIT_ULL(0)
#define DBG_EXTN_CFG_LBR_V2 BIT_ULL(6)
#define LBR_SELECT_KINDS    2           /* bits 0 and 1 are CPL 0 and CPL > 0 */

#define LBR_SIGN            BIT_ULL(57)
#define LBR_FROM_FLAGS      BIT_ULL(63)             /* mispredicted */
#define LBR_TO_FLAGS        MAKE_64BIT_MASK(61, 3)  /* reserved, spec, valid */
#define LBR_TO_VALID        BIT_ULL(63)

QEMU_BUILD_BUG_ON(LBR_SLOTS * sizeof(uint64_t) != UINT8_MAX + 1);

bool lbr_present(CPUX86State *env)
{
    return lbr_has_stack(env) || (env->features[FEAT_SVM] & CPUID_SVM_LBRV);
}

/*
 * The ring holds plain addresses, which spares translated code the flags.
 * This turns an address into its MSR: valid, and with no other flag.  It is its
 * own inverse, so any value that is written to an MSR reads back unchanged.
 */
static uint64_t recode(unsigned index, uint64_t value)
{
    bool to = index & 1;

    if (value & LBR_SIGN) {
        value ^= to ? LBR_TO_FLAGS : LBR_FROM_FLAGS;
    }
    return to ? value ^ LBR_TO_VALID : value;
}

static uint64_t *stack_word(X86Lbr *lbr, unsigned index)
{
    unsigned newest = lbr->free_slot / sizeof(uint64_t) + LBR_SLOTS - 1;
    unsigned slot = (newest - index / 2) % LBR_SLOTS;

    return index & 1 ? &lbr->to[slot] : &lbr->from[slot];
}

uint64_t lbr_get_stack(X86Lbr *lbr, unsigned index)
{
    return recode(index, *stack_word(lbr, index));
}

void lbr_set_stack(X86Lbr *lbr, unsigned index, uint64_t value)
{
    *stack_word(lbr, index) = recode(index, value);
}

void lbr_latch(X86Lbr *lbr)
{
    if (lbr->regs[LBR_DEBUGCTL] & DEBUGCTL_LBR) {
        lbr->regs[LBR_BRANCH_FROM] = lbr->last_from;
        lbr->regs[LBR_BRANCH_TO] = lbr->last_to;
    }
}

void lbr_apply(X86Lbr *lbr)
{
    bool enabled = lbr->regs[LBR_EXTN_CFG] & DBG_EXTN_CFG_LBR_V2;

    lbr->last_from = lbr->regs[LBR_BRANCH_FROM];
    lbr->last_to = lbr->regs[LBR_BRANCH_TO];

    for (int user = 0; user < 2; user++) {
        for (int kind = 0; kind < LBR_KINDS; kind++) {
            uint64_t suppress = BIT(user) | BIT(LBR_SELECT_KINDS + kind);
            bool wanted = enabled && !(lbr->select & suppress);

            lbr->step[user][kind] = wanted ? sizeof(uint64_t) : 0;
        }
    }
}

void lbr_reset(CPUX86State *env)
{
    for (int i = 0; i < LBR_STACK_MSRS; i++) {
        lbr_set_stack(&env->lbr, i, 0);
    }
}

static bool is_stack_msr(CPUX86State *env, uint32_t msr)
{
    return lbr_has_stack(env) && msr - MSR_LBR_STACK < LBR_STACK_MSRS;
}

static uint64_t *find_register(CPUX86State *env, uint32_t msr)
{
    X86Lbr *lbr = &env->lbr;

    if (!lbr_present(env)) {
        return NULL;
    }
    switch (msr) {
    case MSR_DEBUGCTL:
        return &lbr->regs[LBR_DEBUGCTL];
    case MSR_LAST_BRANCH ... MSR_LAST_BRANCH + 3:
        return &lbr->regs[LBR_BRANCH_FROM + msr - MSR_LAST_BRANCH];
    case MSR_DBG_EXTN_CFG:
        return lbr_has_stack(env) ? &lbr->regs[LBR_EXTN_CFG] : NULL;
    case MSR_LBR_SELECT:
        return lbr_has_stack(env) ? &lbr->select : NULL;
    default:
        return NULL;
    }
}

bool lbr_rdmsr(CPUX86State *env, uint32_t msr, uint64_t *value)
{
    uint64_t *reg = find_register(env, msr);

    if (reg) {
        lbr_latch(&env->lbr);
        *value = *reg;
    } else if (is_stack_msr(env, msr)) {
        *value = lbr_get_stack(&env->lbr, msr - MSR_LBR_STACK);
    } else {
        return false;
    }
    return true;
}

bool lbr_wrmsr(CPUX86State *env, uint32_t msr, uint64_t value)
{
    uint64_t *reg = find_register(env, msr);

    if (reg) {
        lbr_latch(&env->lbr);
        *reg = msr == MSR_LBR_SELECT ? value & LBR_SELECT_MASK : value;
        lbr_apply(&env->lbr);
    } else if (is_stack_msr(env, msr)) {
        lbr_set_stack(&env->lbr, msr - MSR_LBR_STACK, value);
    } else {
        return false;
    }
    return true;
}

static void record_far(CPUX86State *env, uint64_t from)
{
    X86Lbr *lbr = &env->lbr;
    unsigned slot = lbr->free_slot / sizeof(uint64_t);

    lbr->from[slot] = lbr->last_from = from;
    lbr->to[slot] = lbr->last_to = env->eip;
    lbr->free_slot += lbr->step[!!(env->hflags & HF_CPL_MASK)][LBR_FAR];
}

void helper_lbr_far(CPUX86State *env)
{
    record_far(env, env->lbr.far_from);
}

void lbr_interrupt(CPUX86State *env, uint64_t from)
{
    X86Lbr *lbr = &env->lbr;

    if (lbr->regs[LBR_DEBUGCTL] & DEBUGCTL_LBR) {
        lbr->regs[LBR_EXCEPTION_FROM] = lbr->last_from;
        lbr->regs[LBR_EXCEPTION_TO] = lbr->last_to;
    }
    record_far(env, from);
}

static bool lbr_needed(void *opaque)
{
    return tcg_enabled() && lbr_present(&X86_CPU(opaque)->env);
}

const VMStateDescription vmstate_amd_lbr = {
    .name = "cpu/limber_amd_lbr",
    .version_id = 1,
    .minimum_version_id = 1,
    .needed = lbr_needed,
    .fields = (VMStateField[]) {
        VMSTATE_UINT64_ARRAY(env.lbr.from, X86CPU, LBR_SLOTS),
        VMSTATE_UINT64_ARRAY(env.lbr.to, X86CPU, LBR_SLOTS),
        VMSTATE_UINT64(env.lbr.last_from, X86CPU),
        VMSTATE_UINT64(env.lbr.last_to, X86CPU),
        VMSTATE_UINT8(env.lbr.free_slot, X86CPU),
        VMSTATE_UINT8_2DARRAY(env.lbr.step, X86CPU, 2, LBR_KINDS),
        VMSTATE_UINT64(env.lbr.select, X86CPU),
        VMSTATE_UINT64_ARRAY(env.lbr.regs, X86CPU, LBR_REGISTERS),
        VMSTATE_UINT64_ARRAY(env.lbr.host_regs, X86CPU, LBR_REGISTERS),
        VMSTATE_BOOL(env.lbr.virtualized, X86CPU),
        VMSTATE_END_OF_LIST()
    }
};
