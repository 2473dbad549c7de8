// SPDX-License-Identifier: MIT
#pragma once

namespace limber::agent {

// The duties of PID 1 in an initramfs: the usual mounts, the loopback interface, and an
// environment and working folder for workloads.
void setUpSystem();

}  // namespace limber::agent
