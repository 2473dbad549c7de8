/* SPDX-License-Identifier: GPL-2.0-or-later */
/* -accel tcg,time-dilation=N */

#include "qemu/osdep.h"
#include "qapi/error.h"
#include "qapi/visitor.h"
#include "qemu/time-dilation.h"
#include "qom/object.h"
#include "sysemu/cpu-timers.h"
#include "sysemu/tcg.h"

/* Here a 4 ms scheduler tick already lasts four seconds. */
#define TIME_DILATION_MAX 1000

static void get_dilation(Object *obj, Visitor *v, const char *name,
                         void *opaque, Error **errp)
{
    uint32_t value = time_dilation;

    visit_type_uint32(v, name, &value, errp);
}

static void set_dilation(Object *obj, Visitor *v, const char *name,
                         void *opaque, Error **errp)
{
    uint32_t value;

    if (!visit_type_uint32(v, name, &value, errp)) {
        return;
    }
    if (value < 1 || value > TIME_DILATION_MAX) {
        error_setg(errp, "time-dilation must be from 1 to %d, not %" PRIu32,
                   TIME_DILATION_MAX, value);
    } else if (value != 1 && icount_enabled()) {
        error_setg(errp, "time-dilation cannot be combined with -icount");
    } else if (tcg_enabled()) {
        error_setg(errp, "time-dilation cannot change once TCG has started");
    } else {
        time_dilation = value;
    }
}

void time_dilation_add_property(ObjectClass *oc)
{
    object_class_property_add(oc, "time-dilation", "uint32",
                              get_dilation, set_dilation, NULL, NULL);
    object_class_property_set_description(oc, "time-dilation",
        "Real seconds per second of the virtual clock and the TSC");
}
