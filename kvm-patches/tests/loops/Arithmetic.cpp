// SPDX-License-Identifier: MIT
// Work that stays in registers, and so looks most like a wait.
#include "loops/Loop.h"

namespace limber::loops {
namespace {

// clang-format off
LOOP(kWork, Xorshift) { for (uint32_t x = 1;;) x = opaque(xorshift(x)); }
LOOP(kWork, XorshiftUntilStopped) { for (uint32_t x = 1; !shared.flag;) x = opaque(xorshift(x)); }
LOOP(kWork, Congruential) { for (uint64_t x = 1; !shared.flag;) x = opaque(x * 69069 + 1); }
LOOP(kWork, TimesFive) { for (uint64_t x = 1; !shared.flag;) x = opaque(x * 5 + 1); }
LOOP(kWork, Series) { for (uint64_t i = 0, sum = 0; !shared.flag; ++i) sum = opaque(sum + i); }
LOOP(kWork, CountOnly) { for (uint64_t i = 0; i < 1ULL << 60;) i = opaque(i + 1); }
LOOP(kWork, SumInMemory) { for (uint64_t i = 0; !shared.flag;) shared.result = shared.result + ++i; }
// clang-format on

LOOP(kWork, XorshiftUntilDeadline) {
  uint64_t end = __builtin_ia32_rdtsc() + (uint64_t{1} << 50);
  for (uint32_t x = 1; __builtin_ia32_rdtsc() < end;) x = opaque(xorshift(x));
}

LOOP(kWork, BatchesUntilStopped) {
  for (uint32_t x = 1; !shared.flag;) {
    for (int i = opaque(0); i < 5; ++i) x = opaque(xorshift(x));
  }
}

LOOP(kWork, Fibonacci) {
  for (uint64_t a = 1, b = 2; !shared.flag;) {
    uint64_t next = opaque(a + b);
    a = b;
    b = next;
  }
}

LOOP(kWork, Collatz) {
  for (uint64_t n = opaque(63'728'127); !shared.flag;) n = opaque(n % 2 ? 3 * n + 1 : n / 2);
}

LOOP(kWork, Lehmer) {
  for (uint64_t x = 3; !shared.flag;) {
    __uint128_t product = static_cast<__uint128_t>(x) * 0xda942042e4dd58b5;
    x = opaque(static_cast<uint64_t>(product >> 61) + static_cast<uint64_t>(product));
  }
}

LOOP(kWork, Logistic) {
  double x = 0.3;
  while (!shared.flag) x = 3.9 * x * (1 - x);
  shared.result = x > 0.5;
}

LOOP(kWork, TrialDivision) {
  for (uint64_t n = opaque(1001); !shared.flag; n += 2) {
    uint64_t divisor = 3;
    while (divisor * divisor <= n && n % divisor != 0) divisor += 2;
    opaque(divisor);
  }
}

LOOP(kWork, Euclid) {
  for (uint64_t n = opaque(832'040); !shared.flag; ++n) {
    for (uint64_t a = 1'346'269, b = n; b != 0;) {
      uint64_t rest = opaque(a % b);
      a = b;
      b = rest;
    }
  }
}

// Benchmarks often let an empty loop stand for work.

LOOP(kWork, CountDownInMemory) {
  for (volatile int left = 1 << 30; left > 0;) left = left - 1;
}

LOOP(kWork, DelayBeforeBarrier) {
  for (int round = 1;; ++round) {
    delay(shared.length);
    if (__sync_add_and_fetch(&shared.freeLock, 1) == round) shared.flag = round;
    while (shared.flag != round) pause();
  }
}

LOOP(kWork, DelayInPipeline) {
  shared.slots[0].value = 1 << 30;
  for (int item = 1;; ++item) {
    while (shared.slots[0].value < item) pause();
    delay(shared.length);
    shared.slots[1].value = item;
  }
}

LOOP(kWork, DelayInCriticalSection) {
  while (!shared.flag) {
    while (__sync_lock_test_and_set(&shared.freeLock, 1)) pause();
    delay(shared.length);
    __sync_lock_release(&shared.freeLock);
  }
}

LOOP(kWork, DelayAndCount) {
  while (!shared.flag) {
    delay(shared.length);
    shared.counter = shared.counter + 1;
  }
}

}  // namespace
}  // namespace limber::loops
