/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * AMD's last-branch records: the legacy pair, the LbrExtV2 stack, and their
 * virtualization.
 *
 * Recording is free on hardware, so here it costs the same on and off.  Every
 * taken branch is written to the ring's free slot, and the ring then advances
 * by a step from a table, which is zero for a branch that is not wanted.
 * Translated code thus depends on no MSR.
 */
#ifndef I386_TCG_LBR_H
#define I386_TCG_LBR_H

#define CPUID_8000_0022_EAX_LBR_V2 (1U << 1)

#define LBR_DEPTH 16

/* A ring of 256 bytes, so that an 8-bit offset wraps by itself. */
#define LBR_SLOTS 32

/* In the order of LBR_SELECT's bits 2 to 8. */
typedef enum LbrKind {
    LBR_CONDITIONAL,
    LBR_CALL_RELATIVE,
    LBR_CALL_INDIRECT,
    LBR_RETURN,
    LBR_JUMP_INDIRECT,
    LBR_JUMP_RELATIVE,
    LBR_FAR,
    LBR_KINDS
} LbrKind;

/* What LBR virtualization swaps, in the order of the VMCB. */
typedef enum LbrRegister {
    LBR_DEBUGCTL,
    LBR_BRANCH_FROM,
    LBR_BRANCH_TO,
    LBR_EXCEPTION_FROM,
    LBR_EXCEPTION_TO,
    LBR_EXTN_CFG,
    LBR_REGISTERS
} LbrRegister;

typedef struct X86Lbr {
    /* Used by translated code. */
    uint64_t from[LBR_SLOTS];
    uint64_t to[LBR_SLOTS];
    uint64_t last_from;
    uint64_t last_to;
    uint64_t far_from;              /* of the far branch under way */
    uint8_t free_slot;              /* a byte offset into from[] and to[] */
    uint8_t step[2][LBR_KINDS];     /* by whether the branch ends at CPL > 0 */

    uint64_t select;
    uint64_t regs[LBR_REGISTERS];
    uint64_t host_regs[LBR_REGISTERS];
    bool virtualized;               /* host_regs[] awaits the next #VMEXIT */
} X86Lbr;

extern const VMStateDescription vmstate_amd_lbr;

bool lbr_present(CPUArchState *env);
void lbr_reset(CPUArchState *env);

/* These return false for an MSR that is not one of this CPU's LBR MSRs. */
bool lbr_rdmsr(CPUArchState *env, uint32_t msr, uint64_t *value);
bool lbr_wrmsr(CPUArchState *env, uint32_t msr, uint64_t value);

/* Call once an interrupt or exception, taken at @from, has been delivered. */
void lbr_interrupt(CPUArchState *env, uint64_t from);

void lbr_vmrun(CPUArchState *env);
void lbr_vmexit(CPUArchState *env);

#endif
