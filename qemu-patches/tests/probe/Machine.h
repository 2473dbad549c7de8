// SPDX-License-Identifier: MIT
// The probe is a program for a bare CPU. It prints what it sees, as "name=value" lines, and
// cpu.sh knows what it should have seen.
#pragma once

#include <cstdint>

namespace probe {

using Code = const char[];

constexpr uint64_t kApic = 0xfee00000;
constexpr uint64_t kLegacyLine = kApic + 0x350;
constexpr uint32_t kMasked = 1 << 16;

inline uint64_t addressOf(const void* object) { return reinterpret_cast<uint64_t>(object); }

template <typename T>
volatile T& at(uint64_t address) {
  return *reinterpret_cast<volatile T*>(address);  // NOLINT(performance-no-int-to-ptr)
}

inline uint64_t readMsr(uint32_t msr) {
  uint32_t low = 0;
  uint32_t high = 0;
  asm volatile("rdmsr" : "=a"(low), "=d"(high) : "c"(msr));
  return uint64_t{high} << 32 | low;
}

inline void writeMsr(uint32_t msr, uint64_t value) {
  asm volatile("wrmsr" : : "c"(msr), "a"(value), "d"(value >> 32));
}

void print(const char* text);
void report(const char* name, uint64_t value);
void reportHex(const char* name, uint64_t value);

// The host and its guests share one interrupt table.
void setHandler(uint8_t vector, Code handler);
uint64_t interruptTable();

void probeBranches();
void probeClock();
void probeEntry();
void probePause();
void probeRemapping();
void probeTlb();

}  // namespace probe
