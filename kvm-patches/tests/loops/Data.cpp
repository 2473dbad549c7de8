// SPDX-License-Identifier: MIT
// Work on memory.
#include <pthread.h>

#include <algorithm>
#include <cstring>

#include "loops/Loop.h"

namespace limber::loops {
namespace {

constexpr int kSize = 256;
uint32_t numbers[kSize];
double reals[kSize];
char text[4096];
char copy[sizeof(text)];

[[gnu::constructor]] void fill() {
  for (int i = 0; i < kSize; ++i) {
    numbers[i] = (i * 77 + 13) % kSize;
    reals[i] = i;
  }
  std::memset(text, 'x', sizeof(text) - 1);
}

// clang-format off
LOOP(kWork, Memcpy) { while (!shared.flag) std::memcpy(opaque(+copy), text, opaque(1000)); }
LOOP(kWork, Strlen) { while (!shared.flag) opaque(std::strlen(opaque(+text))); }
LOOP(kWork, Chase) { for (uint32_t at = 0; !shared.flag;) at = opaque(numbers[at]); }
LOOP(kWork, AtomicCounter) { while (!shared.flag) __sync_fetch_and_add(&shared.counter, 1); }
// clang-format on

LOOP(kWork, DotProduct) {
  while (!shared.flag) {
    double sum = 0;
    for (int i = 0; i < kSize; ++i) sum += reals[i] * opaque(+reals)[i];
    shared.result = sum > 0;
  }
}

LOOP(kWork, ShortSumRepeated) {
  for (uint64_t total = 0; !shared.flag;) {
    for (int i = opaque(0); i < 4; ++i) total = opaque(total + numbers[i]);
  }
}

LOOP(kWork, ByteCopy) {
  for (int i = 0; !shared.flag; i = (i + 1) % 4096) opaque(+copy)[i] = text[i];
}

LOOP(kWork, ByteScan) {
  for (const char* next = text; *next != '\0' && !shared.flag;) next = opaque(next + 1);
}

LOOP(kWork, ShortSearchRepeated) {
  for (uint32_t key = 1000; !shared.flag; ++key) {
    for (int i = opaque(0); i < 4 && numbers[i] != key;) i = opaque(i + 1);
  }
}

LOOP(kWork, Hash) {
  uint32_t hash = 2166136261;
  for (const char* next = text; !shared.flag; ++next) hash = opaque((hash ^ *next) * 16777619);
}

LOOP(kWork, Sort) {
  uint32_t keys[kSize];
  std::memcpy(keys, numbers, sizeof(keys));
  while (true) std::sort(opaque(+keys), keys + kSize);
}

LOOP(kWork, InsertionSort) {
  uint32_t keys[kSize];
  for (int i = 0; i < kSize && !shared.flag; ++i) {
    int at = i;
    for (; at > 0 && keys[at - 1] > numbers[i]; --at) keys[at] = keys[at - 1];
    opaque(+keys)[at] = numbers[i];
  }
}

LOOP(kWork, CasIncrement) {
  while (!shared.flag) {
    uint64_t seen = shared.counter;
    while (!__sync_bool_compare_and_swap(&shared.counter, seen, seen + 1)) seen = shared.counter;
  }
}

LOOP(kWork, UncontendedSpinLock) {
  while (!shared.flag) {
    while (__sync_lock_test_and_set(&shared.freeLock, 1)) pause();
    __sync_lock_release(&shared.freeLock);
  }
}

LOOP(kWork, UncontendedMutex) {
  static pthread_mutex_t mutex;
  mutex = PTHREAD_MUTEX_INITIALIZER;
  while (!shared.flag) {
    pthread_mutex_lock(&mutex);
    pthread_mutex_unlock(&mutex);
  }
}

LOOP(kWork, Interpreter) {
  enum Code : uint8_t { kPush, kAdd, kNothing, kDuplicate, kDrop, kRepeat };
  static const Code kProgram[] = {kPush, kAdd, kNothing, kDuplicate, kDrop, kRepeat};
  uint64_t stack[4] = {};
  uint64_t* top = stack;
  for (const Code* next = kProgram; !shared.flag;) {
    // clang-format off
    switch (*opaque(next++)) {
      case kPush: *++top = 1; break;
      case kAdd: --top; top[0] += top[1]; break;
      case kNothing: break;
      case kDuplicate: ++top; top[0] = top[-1]; break;
      case kDrop: --top; break;
      case kRepeat: next = kProgram; break;
    }
    // clang-format on
  }
}

}  // namespace
}  // namespace limber::loops
