// SPDX-License-Identifier: MIT
#pragma once

#include <string>
#include <vector>

#include "Detector.h"

namespace limber {

/// What the classifier said of one sample.
struct Opinion {
  u64 rip;
  bwd_finding withRecord;
  bwd_finding withoutRecord;
};

Opinion classify(const bwd_sample& sample);

/// Lets an endless loop settle, and then classifies it at so many instructions in a row.
std::vector<Opinion> survey(void (*loop)(), size_t instructions = 300);

using VerdictTest = bool (*)(bwd_verdict);

inline bool isWork(bwd_verdict verdict) { return verdict == BWD_BUSY; }
inline bool isWait(bwd_verdict verdict) { return verdict != BWD_BUSY; }
inline bool isCertain(bwd_verdict verdict) { return verdict == BWD_WAIT_POLL; }

/// Where the verdicts are wrong, by addresses that objdump shows. Empty if they are all right.
std::string mistakes(const std::vector<Opinion>& opinions, VerdictTest isRight);

/// For a loop that reads the system's clock, whose every tick makes stepped code start again:
/// the mistakes at instructions that are misjudged in each of many surveys.
std::string systemClockMistakes(void (*loop)(), VerdictTest isRight);

}  // namespace limber
