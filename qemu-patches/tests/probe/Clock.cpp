// SPDX-License-Identifier: MIT
// Sleeps for 100 ms on the APIC timer, and brackets the TSC's rate with that timer.

#include "Machine.h"

extern "C" probe::Code handlerNothing;

namespace probe {
namespace {

constexpr uint64_t kEndOfInterrupt = kApic + 0x0b0;
constexpr uint64_t kSpurious = kApic + 0x0f0;
constexpr uint64_t kTimer = kApic + 0x320;
constexpr uint64_t kInitialCount = kApic + 0x380;
constexpr uint64_t kCurrentCount = kApic + 0x390;
constexpr uint64_t kDivider = kApic + 0x3e0;

constexpr uint8_t kVector = 0x30;
constexpr uint32_t kCountsPerMs = 1'000'000;

struct Reading {
  uint64_t before, tsc, after;
};

Reading readClocks() {
  return {at<uint32_t>(kCurrentCount), __builtin_ia32_rdtsc(), at<uint32_t>(kCurrentCount)};
}

}  // namespace

void probeClock() {
  setHandler(kVector, handlerNothing);
  at<uint32_t>(kSpurious) = 0x1ff;
  at<uint32_t>(kLegacyLine) = kMasked;
  at<uint32_t>(kDivider) = 0xb;  // by 1
  at<uint32_t>(kTimer) = kVector;
  at<uint32_t>(kInitialCount) = 100 * kCountsPerMs;
  asm volatile("sti; hlt; cli" : : : "memory");
  at<uint32_t>(kEndOfInterrupt) = 0;
  report("clock.left", at<uint32_t>(kCurrentCount));

  at<uint32_t>(kTimer) = kMasked;
  at<uint32_t>(kInitialCount) = UINT32_MAX;
  const Reading first = readClocks();
  while (first.after - at<uint32_t>(kCurrentCount) < kCountsPerMs) continue;
  const Reading last = readClocks();
  const uint64_t scaled = (last.tsc - first.tsc) * kCountsPerMs;
  report("clock.khz.min", scaled / (first.before - last.after));
  report("clock.khz.max", scaled / (first.after - last.before));
}

}  // namespace probe
