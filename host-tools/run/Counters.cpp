// SPDX-License-Identifier: MIT
#include "run/Counters.h"

#include <algorithm>
#include <array>

namespace limber {
namespace {

constexpr std::array kOtherCounters{"pause_exits",
                                    "exits",
                                    "halt_exits",
                                    "irq_exits",
                                    "hypercalls",
                                    "directed_yield_attempted",
                                    "directed_yield_successful"};

bool isRecorded(const std::string& name) {
  return name.starts_with("bwd_") || std::ranges::count(kOtherCounters, name) > 0;
}

uint64_t valueOf(const VcpuCounters& counters, int vcpu, const std::string& name) {
  const auto found = counters.find(vcpu);
  return found != counters.end() && found->second.contains(name) ? found->second.at(name) : 0;
}

}  // namespace

void recordCounters(const VcpuCounters& before, const VcpuCounters& after, RunResult& run) {
  for (const auto& [vcpu, counters] : after) {
    for (const auto& [name, value] : counters) {
      if (!isRecorded(name)) continue;
      const uint64_t start = valueOf(before, vcpu, name);
      // A counter goes down only when somebody clears it through debugfs.
      const uint64_t gain = value >= start ? value - start : value;
      run.vcpuCounters[vcpu][name] = gain;
      run.counters[name] += gain;
    }
  }
}

}  // namespace limber
