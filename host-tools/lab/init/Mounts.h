// SPDX-License-Identifier: MIT
#pragma once

namespace limber::init {

// /dev comes first and alone, because failures are reported through a device.
void mountDevices();

// /proc, /sys and the file systems beneath them and /dev.
void mountKernelFileSystems();

// The parts of the outer machine that limber shares.
void mountShares();

}  // namespace limber::init
