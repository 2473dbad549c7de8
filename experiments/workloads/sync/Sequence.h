// SPDX-License-Identifier: MIT
#pragma once

#include <atomic>
#include <cstdint>
#include <span>
#include <string_view>

#include "base/Options.h"
#include "base/Threads.h"

namespace limber::load {

enum class WaitKind { Spin, Pause, Futex, Count, Backoff, Call, Clock };

/// How a thread waits.
struct Wait {
  std::string_view name;
  WaitKind kind;
  /// Count sleeps after this many polls: by default libgomp's under OMP_WAIT_POLICY=active.
  uint64_t spins = 30'000'000'000;
};

constexpr Wait kFutexWait{"futex", WaitKind::Futex};

std::span<const Wait> waitKinds();

/// Reads --wait and --spins.
Wait readWait(Options& options);

/// A counter, at first zero, whose next step threads can wait for. It may wrap.
class alignas(kCacheLine) Sequence {
 public:
  [[nodiscard]] uint32_t value() const { return value_.load(std::memory_order_acquire); }

  /// Makes a system call only if a waiter may be asleep.
  void increment();

  void waitWhile(uint32_t old, const Wait& wait);

  /// Whether a waiter is asleep in the kernel now.
  bool hasSleeper();

 private:
  void sleepWhile(uint32_t old);

  std::atomic<uint32_t> value_{0};
  std::atomic<uint32_t> sleepers_{0};
};

}  // namespace limber::load
