// SPDX-License-Identifier: MIT
#pragma once

#include <sys/types.h>

namespace limber {

// Lets a process's main thread run as soon as it wakes, by making its other threads nicer. QEMU's
// delivers the emulated timers, which are otherwise milliseconds late when the emulated CPUs fill
// this machine's. Needs no privilege; a step that the kernel refuses is left out.
void favourMainThread(pid_t process);

}  // namespace limber
