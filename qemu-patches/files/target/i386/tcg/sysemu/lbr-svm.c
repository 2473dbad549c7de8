/* SPDX-License-Identifier: GPL-2.0-or-later */
/* LBR virtualization: what VMRUN and #VMEXIT swap through the VMCB. */

#include "qemu/osdep.h"
#include "cpu.h"
#include "exec/memory.h"
#include "lbr-internal.h"

#define VMCB_LBR_ENABLE     BIT(0)
#define VMCB_LBR_REGISTERS  offsetof(struct vmcb, save.dbgctl)
#define VMCB_LBR_STACK      (offsetof(struct vmcb, save) + 0x670)
#define VMCB_LBR_SELECT     (offsetof(struct vmcb, save) + 0x770)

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
    return lbr_has_stack(env) ? LBR_REGISTERS : LBR_EXTN_CFG;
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
    lbr_latch(lbr);
    memcpy(lbr->host_regs, lbr->regs, sizeof(lbr->regs));
    vmcb_read(env, VMCB_LBR_REGISTERS, lbr->regs, swapped_registers(env));

    if (lbr_has_stack(env)) {
        vmcb_read(env, VMCB_LBR_STACK, stack, LBR_STACK_MSRS);
        for (int i = 0; i < LBR_STACK_MSRS; i++) {
            lbr_set_stack(lbr, i, stack[i]);
        }
        vmcb_read(env, VMCB_LBR_SELECT, &lbr->select, 1);
        lbr->select &= LBR_SELECT_MASK;
    }
    lbr_apply(lbr);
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
    lbr_latch(lbr);
    vmcb_write(env, VMCB_LBR_REGISTERS, lbr->regs, swapped_registers(env));
    memcpy(lbr->regs, lbr->host_regs, sizeof(lbr->regs));

    if (lbr_has_stack(env)) {
        for (int i = 0; i < LBR_STACK_MSRS; i++) {
            stack[i] = lbr_get_stack(lbr, i);
        }
        vmcb_write(env, VMCB_LBR_STACK, stack, LBR_STACK_MSRS);
        vmcb_write(env, VMCB_LBR_SELECT, &lbr->select, 1);
    }
    lbr_apply(lbr);
}
