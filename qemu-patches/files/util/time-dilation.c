/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Runs the virtual clocks and the tick counter slower than real time. */

#include "qemu/osdep.h"
#include "qemu/time-dilation.h"

uint32_t time_dilation = 1;

int64_t dilated_timeout(QEMUClockType type, int64_t ns)
{
    if (type != QEMU_CLOCK_VIRTUAL && type != QEMU_CLOCK_VIRTUAL_RT) {
        return ns;
    }
    return MIN(ns, INT64_MAX / time_dilation) * time_dilation;
}
