/* SPDX-License-Identifier: GPL-2.0-or-later */
/* SVM's PAUSE filter, which lets short spins run without a #VMEXIT. */
#ifndef I386_TCG_PAUSE_FILTER_H
#define I386_TCG_PAUSE_FILTER_H

/* Loaded by VMRUN and never written back. */
typedef struct X86PauseFilter {
    uint16_t count;         /* PAUSEs that may pass; 0 turns the filter off */
    uint16_t threshold;     /* a longer gap, in TSC cycles, ends a spin */
    uint16_t left;
    int64_t last_pause;
} X86PauseFilter;

extern const VMStateDescription vmstate_pause_filter;

void pause_filter_vmrun(CPUArchState *env);

#endif
