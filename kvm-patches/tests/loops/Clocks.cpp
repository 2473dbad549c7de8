// SPDX-License-Identifier: MIT
// Waits for a time.
#include <chrono>
#include <ctime>

#include "loops/Loop.h"

namespace limber::loops {
namespace {

constexpr uint64_t kAges = uint64_t{1} << 50;

LOOP(kWait, Tsc) {
  for (uint64_t end = __builtin_ia32_rdtsc() + kAges; __builtin_ia32_rdtsc() < end;) {
  }
}

LOOP(kWait, TscOrdered) {
  unsigned cpu = 0;
  for (uint64_t start = __builtin_ia32_rdtsc(); __builtin_ia32_rdtscp(&cpu) - start < kAges;) {
    __builtin_ia32_lfence();
    pause();
  }
}

LOOP(kWait, TscTimeout) {
  for (uint64_t start = __builtin_ia32_rdtsc(); !shared.flag;) {
    if ((__builtin_ia32_rdtsc() - start) / 3000 > kAges) return;
  }
}

LOOP(kWait, TscBackoff) {
  while (!shared.flag) {
    for (uint64_t start = __builtin_ia32_rdtsc(); __builtin_ia32_rdtsc() - start < kAges;) {
    }
  }
}

LOOP(kWait, TscInSeconds) {
  auto now = [] { return static_cast<double>(static_cast<int64_t>(__builtin_ia32_rdtsc())) / 3e9; };
  for (double start = now(); now() - start < 1e6;) {
  }
}

// A clock of the kind that KVM gives its guests.
struct {
  volatile uint32_t version = 2;
  uint64_t stamp = 0;
  uint32_t scale = 0x55555555;
} paravirtual;

[[gnu::noinline]] timespec readParavirtualClock() {
  uint32_t version;
  uint64_t nanoseconds;
  do {
    while ((version = paravirtual.version) % 2 != 0) pause();
    __uint128_t cycles = __builtin_ia32_rdtsc() - paravirtual.stamp;
    nanoseconds = cycles * paravirtual.scale >> 60;
  } while (version != paravirtual.version);

  timespec time{};
  for (nanoseconds += 1'500'000'000; nanoseconds >= 1'000'000'000; ++time.tv_sec) {
    nanoseconds = opaque(nanoseconds - 1'000'000'000);
  }
  time.tv_nsec = static_cast<long>(nanoseconds);
  return time;
}

LOOP(kWait, ParavirtualClock) {
  paravirtual.stamp = __builtin_ia32_rdtsc();
  paravirtual.scale = opaque(paravirtual.scale);
  while (readParavirtualClock().tv_sec < 1000) {
  }
}

timespec monotonic() {
  timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time;
}

[[gnu::noinline]] double seconds() {
  timespec time = monotonic();
  return static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec);
}

LOOP(kWait, SystemClockNanoseconds) {
  for (timespec start = monotonic();;) {
    timespec now = monotonic();
    if ((now.tv_sec - start.tv_sec) * 1'000'000'000 + now.tv_nsec - start.tv_nsec > 1L << 50) break;
  }
}

LOOP(kWait, SystemClockFields) {
  timespec end = monotonic();
  end.tv_sec += 100'000;
  for (timespec now{};
       now.tv_sec < end.tv_sec || (now.tv_sec == end.tv_sec && now.tv_nsec < end.tv_nsec);) {
    clock_gettime(CLOCK_MONOTONIC, &now);
  }
}

LOOP(kWait, SystemClockDouble) {
  for (double start = seconds(); seconds() - start < 1e6;) {
  }
}

LOOP(kWait, SystemClockSteady) {
  auto end = std::chrono::steady_clock::now() + std::chrono::hours(100);
  while (!shared.flag && std::chrono::steady_clock::now() < end) {
  }
}

LOOP(kWork, SystemClockAroundWork) {
  uint32_t x = 1;
  for (double start = seconds(); seconds() - start < 1e6;) x = opaque(xorshift(x));
}

}  // namespace
}  // namespace limber::loops
