/* SPDX-License-Identifier: GPL-2.0-or-later */
/* SVM's PAUSE filter, which lets short spins run without a #VMEXIT. */

#include "qemu/osdep.h"
#include "qemu/time-dilation.h"
#include "cpu.h"
#include "exec/helper-proto.h"
#include "migration/vmstate.h"
#include "sysemu/cpu-timers.h"
#include "tcg/helper-tcg.h"

#define VMCB_PAUSE_THRESHOLD 0x3c
#define VMCB_PAUSE_COUNT     0x3e

static uint16_t load_field(CPUX86State *env, uint32_t feature, hwaddr offset)
{
    if (!(env->features[FEAT_SVM] & feature)) {
        return 0;
    }
    return x86_lduw_phys(env_cpu(env), env->vm_vmcb + offset);
}

void pause_filter_vmrun(CPUX86State *env)
{
    X86PauseFilter *f = &env->pause_filter;

    f->count = load_field(env, CPUID_SVM_PAUSEFILTER, VMCB_PAUSE_COUNT);
    f->threshold = load_field(env, CPUID_SVM_PFTHRESHOLD, VMCB_PAUSE_THRESHOLD);
    f->left = f->count;
}

static bool filter_absorbs_pause(CPUX86State *env)
{
    X86PauseFilter *f = &env->pause_filter;

    if (!f->count) {
        return false;
    }
    if (env_archcpu(env)->pause_filter_ring0 && (env->hflags & HF_CPL_MASK)) {
        return true;
    }
    /* With icount, the host's time must not steer the guest. */
    if (f->threshold && !icount_enabled()) {
        /* The TSC's rate, without the lock that cpu_get_tsc() takes. */
        int64_t now = dilated_host_ticks();

        if (now - f->last_pause > f->threshold) {
            f->left = f->count;
        }
        f->last_pause = now;
    }
    if (!f->left) {
        return false;
    }
    f->left--;
    return true;
}

void helper_svm_pause(CPUX86State *env)
{
    if (cpu_svm_has_intercept(env, SVM_EXIT_PAUSE) &&
        !filter_absorbs_pause(env)) {
        cpu_vmexit(env, SVM_EXIT_PAUSE, 0, GETPC());
    }
}

static bool pause_filter_needed(void *opaque)
{
    X86CPU *cpu = opaque;

    return (cpu->env.hflags & HF_GUEST_MASK) && cpu->env.pause_filter.count;
}

const VMStateDescription vmstate_pause_filter = {
    .name = "cpu/limber_pause_filter",
    .version_id = 1,
    .minimum_version_id = 1,
    .needed = pause_filter_needed,
    .fields = (VMStateField[]) {
        VMSTATE_UINT16(env.pause_filter.count, X86CPU),
        VMSTATE_UINT16(env.pause_filter.threshold, X86CPU),
        VMSTATE_UINT16(env.pause_filter.left, X86CPU),
        VMSTATE_END_OF_LIST()
    }
};
