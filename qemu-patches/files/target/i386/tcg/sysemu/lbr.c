/* SPDX-License-Identifier: GPL-2.0-or-later */
/* AMD's last-branch records: the MSRs and the VMCB; see lbr.h. */

#include "qemu/osdep.h"
#include "cpu.h"
#include "exec/helper-proto.h"
#include "exec/memory.h"
#include "migration/vmstate.h"

#define MSR_DEBUGCTL        0x1d9
#define MSR_LAST_BRANCH     0x1db       /* from, to, exception from and to */
#define MSR_LBR_SELECT      0xc000010e
#define MSR_DBG_EXTN_CFG    0xc000010f
#define MSR_LBR_STACK       0xc0010300  /* from, to, from, ...; newest first */

#define DEBUGCTL_LBR        BIT_ULL(0)
#define DBG_EXTN_CFG_LBR_V2 BIT_ULL(6)
#define LBR_SELECT_MASK     0x1ff
#define LBR_SELECT_KINDS    2           /* bits 0 and 1 are CPL 0 and CPL > 0 */

#define LBR_STACK_MSRS      (2 * LBR_DEPTH)
#define LBR_SIGN            BIT_ULL(57)
#define LBR_FROM_FLAGS      BIT_ULL(63)             /* mispredicted */
#define LBR_TO_FLAGS        MAKE_64BIT_MASK(61, 3)  /* reserved, spec, valid */
#define LBR_TO_VALID        BIT_ULL(63)

#define VMCB_LBR_ENABLE     BIT(0)
#define VMCB_LBR_REGISTERS  offsetof(struct vmcb, save.dbgctl)
#define VMCB_LBR_STACK      (offsetof(struct vmcb, save) + 0x670)
#define VMCB_LBR_SELECT     (offsetof(struct vmcb, save) + 0x770)

QEMU_BUILD_BUG_ON(LBR_SLOTS * sizeof(uint64_t) != UINT8_MAX + 1);

static bool has_stack(CPUX86State *env)
{
    return env_archcpu(env)->lbr_ext_v2;
}

bool lbr_present(CPUX86State *env)
{
    return has_stack(env) || (env->features[FEAT_SVM] & CPUID_SVM_LBRV);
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

static uint64_t get_stack(X86Lbr *lbr, unsigned index)
{
    return recode(index, *stack_word(lbr, index));
}

static void set_stack(X86Lbr *lbr, unsigned index, uint64_t value)
{
    *stack_word(lbr, index) = recode(index, value);
}

/* Call before regs[] is used: the legacy pair follows only while enabled. */
static void latch(X86Lbr *lbr)
{
    if (lbr->regs[LBR_DEBUGCTL] & DEBUGCTL_LBR) {
        lbr->regs[LBR_BRANCH_FROM] = lbr->last_from;
        lbr->regs[LBR_BRANCH_TO] = lbr->last_to;
    }
}

/* Call after regs[] or select has changed. */
static void apply(X86Lbr *lbr)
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
        set_stack(&env->lbr, i, 0);
    }
}

static bool is_stack_msr(CPUX86State *env, uint32_t msr)
{
    return has_stack(env) && msr - MSR_LBR_STACK < LBR_STACK_MSRS;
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
        return has_stack(env) ? &lbr->regs[LBR_EXTN_CFG] : NULL;
    case MSR_LBR_SELECT:
        return has_stack(env) ? &lbr->select : NULL;
    default:
        return NULL;
    }
}

bool lbr_rdmsr(CPUX86State *env, uint32_t msr, uint64_t *value)
{
    uint64_t *reg = find_register(env, msr);

    if (reg) {
        latch(&env->lbr);
        *value = *reg;
    } else if (is_stack_msr(env, msr)) {
        *value = get_stack(&env->lbr, msr - MSR_LBR_STACK);
    } else {
        return false;
    }
    return true;
}

bool lbr_wrmsr(CPUX86State *env, uint32_t msr, uint64_t value)
{
    uint64_t *reg = find_register(env, msr);

    if (reg) {
        latch(&env->lbr);
        *reg = msr == MSR_LBR_SELECT ? value & LBR_SELECT_MASK : value;
        apply(&env->lbr);
    } else if (is_stack_msr(env, msr)) {
        set_stack(&env->lbr, msr - MSR_LBR_STACK, value);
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

static void vmcb_read(CPUX86State *env, hwaddr offset, uint64_t *words, int n)
{
    MemTxAttrs attrs = cpu_get_mem_attrs(env);

    address_space_read(cpu_addressspace(env_cpu(env), attrs),
                       env->vm_vmcb + offset, attrs, words, n * sizeof(*words));
    for (int i = 0; i < n; i++) {
        le64_to_cpus(&words[i]);
    }
}

static void vmcb_write(CPUX86State *env, hwaddr offset, const uint64_t *words,
                       int n)
{
    MemTxAttrs attrs = cpu_get_mem_attrs(env);
    uint64_t le[LBR_STACK_MSRS];

    assert(n <= ARRAY_SIZE(le));
    for (int i = 0; i < n; i++) {
        le[i] = cpu_to_le64(words[i]);
    }
    address_space_write(cpu_addressspace(env_cpu(env), attrs),
                        env->vm_vmcb + offset, attrs, le, n * sizeof(*le));
}

static int swapped_registers(CPUX86State *env)
{
    return has_stack(env) ? LBR_REGISTERS : LBR_EXTN_CFG;
}

void lbr_vmrun(CPUX86State *env)
{
    X86Lbr *lbr = &env->lbr;
    hwaddr control = env->vm_vmcb + offsetof(struct vmcb, control.lbr_ctl);
    uint64_t stack[LBR_STACK_MSRS];

    if (!(env->features[FEAT_SVM] & CPUID_SVM_LBRV) ||
        !(x86_ldl_phys(env_cpu(env), control) & VMCB_LBR_ENABLE)) {
        return;
    }
    lbr->virtualized = true;
    latch(lbr);
    memcpy(lbr->host_regs, lbr->regs, sizeof(lbr->regs));
    vmcb_read(env, VMCB_LBR_REGISTERS, lbr->regs, swapped_registers(env));

    if (has_stack(env)) {
        vmcb_read(env, VMCB_LBR_STACK, stack, LBR_STACK_MSRS);
        for (int i = 0; i < LBR_STACK_MSRS; i++) {
            set_stack(lbr, i, stack[i]);
        }
        vmcb_read(env, VMCB_LBR_SELECT, &lbr->select, 1);
        lbr->select &= LBR_SELECT_MASK;
    }
    apply(lbr);
}

/* The host gets its registers back, but not its stack or its LBR_SELECT. */
void lbr_vmexit(CPUX86State *env)
{
    X86Lbr *lbr = &env->lbr;
    uint64_t stack[LBR_STACK_MSRS];

    if (!lbr->virtualized) {
        return;
    }
    lbr->virtualized = false;
    latch(lbr);
    vmcb_write(env, VMCB_LBR_REGISTERS, lbr->regs, swapped_registers(env));
    memcpy(lbr->regs, lbr->host_regs, sizeof(lbr->regs));

    if (has_stack(env)) {
        for (int i = 0; i < LBR_STACK_MSRS; i++) {
            stack[i] = get_stack(lbr, i);
        }
        vmcb_write(env, VMCB_LBR_STACK, stack, LBR_STACK_MSRS);
        vmcb_write(env, VMCB_LBR_SELECT, &lbr->select, 1);
    }
    apply(lbr);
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
