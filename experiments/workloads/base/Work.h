// SPDX-License-Identifier: MIT
#pragma once

#include <cstdint>

// A unit of work is one step of a Lehmer generator: a multiplication modulo a prime. The state
// after any number of steps is a power, so a result is checked in logarithmic time.
namespace limber::load {

constexpr uint64_t kModulus = (uint64_t{1} << 61) - 1;

/// Sizes the defaults: the units done in a microsecond of the lab's time, at dilation 10.
constexpr uint64_t kUnitsPerLabMicrosecond = 1600;

/// The largest count that an option takes: hours of work.
constexpr uint64_t kMaxCount = 1'000'000'000'000;

/// The product modulo kModulus, of factors below it.
constexpr uint64_t multiply(uint64_t a, uint64_t b) {
  __uint128_t product = static_cast<__uint128_t>(a) * b;
  uint64_t folded =
      static_cast<uint64_t>(product & kModulus) + static_cast<uint64_t>(product >> 61);
  return folded >= kModulus ? folded - kModulus : folded;
}

uint64_t power(uint64_t base, uint64_t exponent);

/// Does the work, step by step.
uint64_t advance(uint64_t state, uint64_t units);

/// What advance(1, units) returns, without the work.
uint64_t jump(uint64_t units);

/// advance(), or a test's faulty stand-in for it.
using WorkFunction = uint64_t (*)(uint64_t state, uint64_t units);

/// One thread's part of a total. The parts differ by at most one and add up to the total.
constexpr uint64_t shareOf(uint64_t total, unsigned threads, unsigned thread) {
  return total / threads + (thread < total % threads ? 1 : 0);
}

}  // namespace limber::load
