// SPDX-License-Identifier: MIT
#pragma once

#include <cstdint>
#include <vector>

// The loops that the classifier is tried on. Each file is compiled at several optimisation levels.
namespace limber::loops {

enum class Truth {
  kCertainWait,  ///< Nothing changes until memory does.
  kWait,
  kWork,
};

/// Runs for ever, if `shared` starts out as it is declared.
struct Loop {
  const char* name;
  const char* optimisation;
  Truth truth;
  void (*run)();
};

std::vector<Loop>& all();

struct Shared {
  volatile int flag = 0;
  alignas(64) volatile int lock = 1;
  alignas(64) volatile int freeLock = 0;
  alignas(64) volatile uint64_t counter = 0;
  alignas(64) volatile uint64_t result = 0;
  /// The length of delays.
  int length = 40;
  struct alignas(64) {
    volatile int value = 0;
  } slots[6];
};

extern Shared shared;

/// In a shared library, and so called through the PLT.
bool isSetInLibrary(const volatile int* flag);

/// Keeps the compiler from knowing a value, or from dropping its computation.
template <typename T>
[[gnu::always_inline]] inline T opaque(T value) {
  asm volatile("" : "+r"(value));
  return value;
}

[[gnu::always_inline]] inline void pause() { __builtin_ia32_pause(); }

static inline void delay(unsigned turns) {
  for (unsigned i = 0; i < turns; ++i) asm volatile("");
}

static inline uint32_t xorshift(uint32_t x) {
  x ^= x << 13;
  x ^= x >> 17;
  return x ^ x << 5;
}

}  // namespace limber::loops

#define LOOP(truth, name)                                       \
  void name();                                                  \
  [[gnu::constructor]] void add##name() {                       \
    all().push_back({#name, OPTIMISATION, Truth::truth, name}); \
  }                                                             \
  void name()
