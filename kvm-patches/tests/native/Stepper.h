// SPDX-License-Identifier: MIT
#pragma once

#include <functional>

#include "Detector.h"

namespace limber {

inline const u8* bytesAt(u64 address) {
  return reinterpret_cast<const u8*>(address);  // NOLINT(performance-no-int-to-ptr)
}

enum class Next {
  kStep,
  kFinish,   ///< Let the code run on unobserved.
  kAbandon,  ///< Jump out of it. No destructor runs.
};

/// Runs `code` on the CPU, and shows `observe` a sample before each instruction: the registers,
/// this process's memory, and the branches that BWD_JUMPS_AND_INDIRECT_CALLS would record.
/// `observe` may change the registers and flags.
/// It runs in a signal handler, so `code` must not hold the allocator's locks.
void singleStep(void (*code)(), const std::function<Next(bwd_sample&)>& observe);

}  // namespace limber
