// SPDX-License-Identifier: MIT
// Waits that rest between two looks.
#include "loops/Loop.h"

namespace limber::loops {
namespace {

[[gnu::noinline]] void delayInMemory(int turns) {
  for (volatile int left = turns; left > 0;) left = left - 1;
}

void pauseFor(int turns) {
  for (int i = 0; i < turns; ++i) pause();
}

LOOP(kWait, BackoffFixed) {
  for (int length = shared.length; !shared.flag;) delay(length);
}

LOOP(kWait, BackoffInMemory) {
  for (int length = shared.length; !shared.flag;) delayInMemory(length);
}

LOOP(kWait, BackoffPausing) {
  for (int length = shared.length; !shared.flag;) pauseFor(length);
}

LOOP(kWait, BackoffExponential) {
  for (unsigned length = 1; __sync_lock_test_and_set(&shared.lock, 1);) {
    delay(length);
    if (length < 1 << 20) length *= 2;
  }
}

LOOP(kWait, BackoffCapped) {
  for (int length = 1, cap = shared.length; shared.lock;) {
    pauseFor(length);
    length = length * 2 < cap ? length * 2 : cap;
  }
}

LOOP(kWait, BackoffProportional) {
  for (int mine = opaque(4), ahead; (ahead = mine - shared.lock) != 0;) delay(ahead * 10);
}

LOOP(kWait, BackoffRandom) {
  for (uint32_t seed = 1; !shared.flag;) {
    seed = xorshift(seed);
    delay(8 + (seed & 31));
  }
}

LOOP(kWait, BackoffRandomBelowLimit) {
  static thread_local uint32_t seed;
  seed = 1;
  for (unsigned limit = opaque(29); !shared.flag;) {
    seed = seed * 1103515245 + 12345;
    delayInMemory(static_cast<int>(8 + seed % limit));
  }
}

LOOP(kWait, BackoffNested) {
  while (!shared.flag) {
    for (int i = opaque(0); i < 5; ++i) delay(opaque(10));
  }
}

}  // namespace
}  // namespace limber::loops
