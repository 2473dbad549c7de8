/* SPDX-License-Identifier: GPL-2.0-or-later */
/* This VM's settings for KVM's busy-waiting detection. */

#include "qemu/osdep.h"
#include <linux/kvm.h>
#include <asm/kvm_bwd.h>

#include "qapi/error.h"
#include "qapi/qapi-commands-limber-target.h"
#include "qapi/visitor.h"
#include "bwd.h"

typedef struct Setting {
    const char *property;
    const char *description;
    const char *type;
    const QEnumLookup *choices;     /* NULL for the period */
    uint32_t to_kernel[3];          /* by choice */
} Setting;

#define SWITCH_VALUES {                             \
    [LIMBER_BWD_SWITCH_INHERIT] = KVM_BWD_INHERIT,  \
    [LIMBER_BWD_SWITCH_OFF] = 0,                    \
    [LIMBER_BWD_SWITCH_ON] = 1,                     \
}

static const Setting settings[] = {
    [KVM_BWD_ENABLE] = {
        "bwd", "Deschedule vCPUs that busy-wait",
        "on|off|inherit", &LimberBwdSwitch_lookup, SWITCH_VALUES,
    },
    [KVM_BWD_PERIOD_US] = {
        "bwd-period-us", "Microseconds between samples (0: inherit)", "uint32",
    },
    [KVM_BWD_SOURCE] = {
        "bwd-source", "What busy-waiting detection samples",
        "auto|registers|inherit", &LimberBwdSource_lookup, {
            [LIMBER_BWD_SOURCE_INHERIT] = KVM_BWD_INHERIT,
            [LIMBER_BWD_SOURCE_AUTO] = KVM_BWD_SOURCE_AUTO,
            [LIMBER_BWD_SOURCE_REGISTERS] = KVM_BWD_SOURCE_REGISTERS,
        },
    },
    [KVM_BWD_RULE] = {
        "bwd-rule", "How busy-waiting is told from computing",
        "dataflow|paper|inherit", &LimberBwdRule_lookup, {
            [LIMBER_BWD_RULE_INHERIT] = KVM_BWD_INHERIT,
            [LIMBER_BWD_RULE_DATAFLOW] = KVM_BWD_RULE_DATAFLOW,
            [LIMBER_BWD_RULE_PAPER] = KVM_BWD_RULE_PAPER,
        },
    },
    [KVM_BWD_OBSERVE] = {
        "bwd-observe", "Count busy-waiting, but never deschedule",
        "on|off|inherit", &LimberBwdSwitch_lookup, SWITCH_VALUES,
    },
};

/*
 * As QMP shows them, so 0 always means "inherit".  KVM has no call that reads
 * them back.  Protected by the BQL.
 */
static uint32_t values[ARRAY_SIZE(settings)];

static bool check_period(const char *name, uint32_t us, Error **errp)
{
    if (us && (us < KVM_BWD_PERIOD_US_MIN || us > KVM_BWD_PERIOD_US_MAX)) {
        error_setg(errp, "%s must be from %d to %d, or 0 to inherit, not %u",
                   name, KVM_BWD_PERIOD_US_MIN, KVM_BWD_PERIOD_US_MAX, us);
        return false;
    }
    return true;
}

static bool check_kernel(KVMState *s, Error **errp)
{
    int version;

    if (!kvm_enabled()) {
        error_setg(errp, "busy-waiting detection needs the KVM accelerator");
        return false;
    }
    version = kvm_vm_check_extension(s, KVM_CAP_LIMBER_BWD);
    if (!version) {
        error_setg(errp, "the host kernel has no busy-waiting detection "
                   "(KVM_CAP_LIMBER_BWD)");
    } else if (version != KVM_BWD_ABI_VERSION) {
        error_setg(errp, "the host kernel's busy-waiting detection has ABI "
                   "version %d, and this QEMU needs %d",
                   version, KVM_BWD_ABI_VERSION);
    }
    return version == KVM_BWD_ABI_VERSION;
}

static bool set_in_kernel(KVMState *s, int id, uint32_t value, Error **errp)
{
    const Setting *setting = &settings[id];
    uint32_t arg = setting->choices ? setting->to_kernel[value]
                                    : value ?: KVM_BWD_INHERIT;
    int ret = kvm_vm_enable_cap(s, KVM_CAP_LIMBER_BWD, 0, id, arg);

    if (ret < 0) {
        error_setg_errno(errp, -ret, "KVM refused %s", setting->property);
        return false;
    }
    values[id] = value;
    return true;
}

int kvm_bwd_init(KVMState *s)
{
    Error *err = NULL;

    for (int id = 0; id < ARRAY_SIZE(settings); id++) {
        if (values[id] && !(check_kernel(s, &err) &&
                            set_in_kernel(s, id, values[id], &err))) {
            error_report_err(err);
            return -ENOTSUP;
        }
    }
    return 0;
}

void qmp_x_limber_set_bwd(bool has_enable, LimberBwdSwitch enable,
                          bool has_period_us, uint32_t period_us,
                          bool has_source, LimberBwdSource source,
                          bool has_rule, LimberBwdRule rule,
                          bool has_observe, LimberBwdSwitch observe,
                          Error **errp)
{
    /* Enabling comes last, so that detection starts with the rest in place. */
    const struct {
        int id;
        bool given;
        uint32_t value;
    } changes[] = {
        { KVM_BWD_PERIOD_US, has_period_us, period_us },
        { KVM_BWD_SOURCE, has_source, source },
        { KVM_BWD_RULE, has_rule, rule },
        { KVM_BWD_OBSERVE, has_observe, observe },
        { KVM_BWD_ENABLE, has_enable, enable },
    };

    if ((has_period_us && !check_period("period-us", period_us, errp)) ||
        !check_kernel(kvm_state, errp)) {
        return;
    }
    for (int i = 0; i < ARRAY_SIZE(changes); i++) {
        if (changes[i].given &&
            !set_in_kernel(kvm_state, changes[i].id, changes[i].value, errp)) {
            return;
        }
    }
}

LimberBwdInfo *qmp_x_limber_query_bwd(Error **errp)
{
    LimberBwdInfo *info;

    if (!check_kernel(kvm_state, errp)) {
        return NULL;
    }
    info = g_new0(LimberBwdInfo, 1);
    info->enable = values[KVM_BWD_ENABLE];
    info->period_us = values[KVM_BWD_PERIOD_US];
    info->source = values[KVM_BWD_SOURCE];
    info->rule = values[KVM_BWD_RULE];
    info->observe = values[KVM_BWD_OBSERVE];
    return info;
}

static void set_property(Object *obj, Visitor *v, const char *name,
                         void *opaque, Error **errp)
{
    int id = GPOINTER_TO_INT(opaque);
    uint32_t period;
    int choice;

    if (kvm_enabled()) {
        error_setg(errp, "use x-limber-set-bwd once KVM has started");
    } else if (settings[id].choices) {
        if (visit_type_enum(v, name, &choice, settings[id].choices, errp)) {
            values[id] = choice;
        }
    } else if (visit_type_uint32(v, name, &period, errp) &&
               check_period(name, period, errp)) {
        values[id] = period;
    }
}

void kvm_bwd_add_properties(ObjectClass *oc)
{
    for (int id = 0; id < ARRAY_SIZE(settings); id++) {
        const Setting *setting = &settings[id];

        object_class_property_add(oc, setting->property, setting->type, NULL,
                                  set_property, NULL, GINT_TO_POINTER(id));
        object_class_property_set_description(oc, setting->property,
                                              setting->description);
    }
}
