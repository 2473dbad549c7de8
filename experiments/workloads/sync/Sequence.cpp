// SPDX-License-Identifier: MIT
#include "sync/Sequence.h"

#include <linux/futex.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <climits>

#include "base/Work.h"

namespace limber::load {
namespace {

using Word = std::atomic<uint32_t>;

constexpr std::array<Wait, 7> kWaits{{{"spin", WaitKind::Spin},
                                      {"pause", WaitKind::Pause},
                                      kFutexWait,
                                      {"count", WaitKind::Count},
                                      {"backoff", WaitKind::Backoff},
                                      {"call", WaitKind::Call},
                                      {"clock", WaitKind::Clock}}};

// About a microsecond on hardware.
constexpr unsigned kMaxDelay = 4096;
// Longer than an experiment, so that a waiter is known to be polling.
constexpr std::chrono::hours kPollingTime{1};

bool holds(const Word& word, uint32_t value) {
  return word.load(std::memory_order_acquire) == value;
}

[[gnu::noinline]] bool holdsOutOfLine(const Word& word, uint32_t value) {
  return holds(word, value);
}

void pollCounting(const Word& word, uint32_t old, uint64_t spins) {
  for (uint64_t i = 0; i < spins && holds(word, old); ++i) __builtin_ia32_pause();
}

void pollBackingOff(const Word& word, uint32_t old) {
  for (unsigned delay = 1; holds(word, old); delay = std::min(2 * delay, kMaxDelay)) {
    for (unsigned i = 0; i < delay; ++i) asm volatile("");
  }
}

void pollUntilDeadline(const Word& word, uint32_t old) {
  auto deadline = std::chrono::steady_clock::now() + kPollingTime;
  while (holds(word, old) && std::chrono::steady_clock::now() < deadline) {
  }
}

}  // namespace

std::span<const Wait> waitKinds() { return kWaits; }

Wait readWait(Options& options) {
  Wait wait = named(kWaits, options.text("--wait"), "--wait");
  if (options.has("--spins") && wait.kind != WaitKind::Count) {
    throw UsageError("--spins needs --wait count");
  }
  wait.spins = options.number("--spins", 0, kMaxCount, wait.spins);
  return wait;
}

void Sequence::increment() {
  ++value_;
  if (sleepers_ != 0) syscall(SYS_futex, &value_, FUTEX_WAKE_PRIVATE, INT_MAX);
}

void Sequence::waitWhile(uint32_t old, const Wait& wait) {
  switch (wait.kind) {
    case WaitKind::Spin:
      while (holds(value_, old)) {
      }
      break;
    case WaitKind::Pause:
      while (holds(value_, old)) __builtin_ia32_pause();
      break;
    case WaitKind::Futex:
      sleepWhile(old);
      break;
    case WaitKind::Count:
      pollCounting(value_, old, wait.spins);
      sleepWhile(old);
      break;
    case WaitKind::Backoff:
      pollBackingOff(value_, old);
      break;
    case WaitKind::Call:
      while (holdsOutOfLine(value_, old)) {
      }
      break;
    case WaitKind::Clock:
      pollUntilDeadline(value_, old);
      sleepWhile(old);
      break;
  }
}

void Sequence::sleepWhile(uint32_t old) {
  while (holds(value_, old)) {
    ++sleepers_;
    syscall(SYS_futex, &value_, FUTEX_WAIT_PRIVATE, old, nullptr);
    --sleepers_;
  }
}

bool Sequence::hasSleeper() {
  // Requeueing a futex onto itself wakes nobody, and returns the number of its waiters.
  return syscall(SYS_futex, &value_, FUTEX_CMP_REQUEUE_PRIVATE, 0, 1L, &value_, value()) > 0;
}

}  // namespace limber::load
