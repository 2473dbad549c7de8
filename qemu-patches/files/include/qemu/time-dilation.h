/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Runs the virtual clocks and the tick counter slower than real time. */
#ifndef QEMU_TIME_DILATION_H
#define QEMU_TIME_DILATION_H

#include "qemu/timer.h"

/* Real seconds per virtual second.  Fixed before any clock starts. */
extern uint32_t time_dilation;

static inline int64_t dilated_clock(void)
{
    return get_clock() / time_dilation;
}

static inline int64_t dilated_host_ticks(void)
{
    return cpu_get_host_ticks() / time_dilation;
}

/* The real time in which clock @type advances by @ns, which is positive. */
int64_t dilated_timeout(QEMUClockType type, int64_t ns);

/* Gives the TCG accelerator its "time-dilation" property. */
void time_dilation_add_property(ObjectClass *oc);

#endif
