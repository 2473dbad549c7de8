// SPDX-License-Identifier: MIT
#include "virt/KvmCounters.h"

namespace limber {

VcpuCounters readVcpuCounters(const Domain& domain) {
  const std::string cpus = domain.qmp("query-cpus-fast");
  return parseVcpuCounters(
      cpus, domain.qmp("query-stats", R"({"target": "vcpu", "providers": [{"provider": "kvm"}]})"));
}

}  // namespace limber
