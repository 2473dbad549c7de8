// SPDX-License-Identifier: MIT
#pragma once

#include <functional>

#include "Detector.h"

namespace limber {

enum class Next {
  kStep,
  kFinish,   ///< Let the code run on unobserved.
  kAbandon,  ///< Jump out of it. No destructor runs.
};

/// Runs `code` on the CPU, and shows `observe` a sample before each instruction: the registers,
/// this process's memory, and the branches that BWD_JUMPS_AND_INDIRECT_CALLS would record.
/// `observe` runs in a signal handler, so `code` must not hold the allocator's locks.
void singleStep(void (*code)(), const std::function<Next(const bwd_sample&)>& observe);

}  // namespace limber
