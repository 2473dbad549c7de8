// SPDX-License-Identifier: MIT
#pragma once

#include <cstdint>
#include <filesystem>

namespace limber {

// Raw perf configs, as the module parameters bwd_l1_event and bwd_tlb_event take them.
struct MissEvents {
  uint64_t l1 = 0;
  uint64_t tlb = 0;
};

// This machine's events for misses in the L1 data cache and in the data TLB. Throws Error if the
// kernel has no performance counters, or if libpfm4 knows no such events for the CPU.
MissEvents missEvents(const std::filesystem::path& eventSources = "/sys/bus/event_source/devices");

}  // namespace limber
