// SPDX-License-Identifier: MIT
#pragma once

#include "virt/Domain.h"
#include "virt/Qmp.h"

namespace limber {

// Every counter of the vCPUs that are plugged in. QEMU takes each vCPU out of the guest to read
// them. A vCPU that is unplugged and plugged in again goes on from its old counts.
VcpuCounters readVcpuCounters(const Domain& domain);

}  // namespace limber
