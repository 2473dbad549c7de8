// SPDX-License-Identifier: MIT
#include "tune/MissEvents.h"

#include <perfmon/pfmlib_perf_event.h>

#include <span>
#include <string>

#include "base/Error.h"

namespace limber {
namespace {

// The first name that the CPU knows is taken. perf's generic cache events will not do, because the
// kernel's side takes a raw config.
constexpr const char* kL1Events[] = {
    "MEM_LOAD_RETIRED:L1_MISS",        // Intel, from Skylake.
    "MEM_LOAD_UOPS_RETIRED:L1_MISS",   // Ivy Bridge to Broadwell, and Atom.
    "L1D:REPLACEMENT",                 // Sandy Bridge.
    "L1D:REPL",                        // Nehalem and Westmere.
    "REQUESTS_TO_L2_GROUP1:RD_BLK_L",  // AMD Zen: the reads that the L1 data cache passes on.
};

constexpr const char* kTlbEvents[] = {
    "DTLB_LOAD_MISSES:WALK_COMPLETED",
    "DTLB_LOAD_MISSES:WALK_COMPLETED_4K",  // Tremont, where libpfm4 takes one page size.
    "MEM_UOPS_RETIRED:DTLB_MISS_LOADS",    // Goldmont.
    // AMD Zen. Like Intel's, it counts what missed both levels of the TLB.
    ("L1_DTLB_MISS:TLB_RELOAD_4K_L2_MISS:TLB_RELOAD_COALESCED_PAGE_MISS:TLB_RELOAD_2M_L2_MISS:"
     "TLB_RELOAD_1G_L2_MISS"),
};

uint64_t encodeFirst(std::span<const char* const> names, const std::string& what) {
  // The event and its unit mask. The kernel chooses privilege levels and interrupts itself.
  constexpr uint64_t kEventAndMask = 0xf'0000'ffff;
  for (const char* name : names) {
    perf_event_attr attributes{};
    pfm_perf_encode_arg_t request{};
    request.attr = &attributes;
    request.size = sizeof(request);
    if (pfm_get_os_event_encoding(name, PFM_PLM0 | PFM_PLM3, PFM_OS_PERF_EVENT, &request) ==
        PFM_SUCCESS) {
      return attributes.config & kEventAndMask;
    }
  }
  throw Error("cannot count misses: libpfm4 knows no " + what + " miss event for this CPU");
}

}  // namespace

MissEvents missEvents(const std::filesystem::path& eventSources) {
  std::error_code ignored;
  if (std::filesystem::exists(eventSources / "cpu_core", ignored)) {
    throw Error("cannot count misses: this CPU has two kinds of core, whose events differ");
  }
  if (!std::filesystem::exists(eventSources / "cpu", ignored)) {
    throw Error("cannot count misses: this host has no hardware performance counters");
  }
  if (const int code = pfm_initialize(); code != PFM_SUCCESS) {
    throw Error(std::string("cannot count misses: libpfm4: ") + pfm_strerror(code));
  }
  return {encodeFirst(kL1Events, "L1 data-cache"), encodeFirst(kTlbEvents, "data-TLB")};
}

}  // namespace limber
