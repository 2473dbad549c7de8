// SPDX-License-Identifier: MIT
#pragma once

#include <chrono>
#include <functional>
#include <optional>

#include "locks/Lock.h"
#include "sync/Sequence.h"

namespace limber::load {

/// Keeps one thread waiting, for a lock that is held or a flag that is not set.
struct Hold {
  Lock* lock = nullptr;  // For two threads. Without it, the waiter waits for a flag,
  Wait wait{};           // in this way.
  /// Counted from when the waiter is waiting; for ever if empty.
  std::optional<std::chrono::nanoseconds> duration{};
  /// The CPU to which the caller has pinned itself, if any.
  std::optional<unsigned> cpu{};
  std::function<void()> onWaiting = [] {};
};

struct HoldResult {
  std::chrono::nanoseconds held{};
  std::chrono::nanoseconds waiterCpu{};           // While it was held.
  std::optional<std::chrono::nanoseconds> steal;  // Of Hold::cpu, in the same time.
  std::chrono::nanoseconds handover{};            // From the release until the waiter was through.
  bool passedEarly = false;
};

/// The calling thread is the holder, and sleeps.
HoldResult hold(const Hold& setup);

}  // namespace limber::load
