// SPDX-License-Identifier: MIT
#include "Machine.h"

namespace probe {
namespace {

struct Gate {
  uint16_t offsetLow, selector, type, offsetMiddle;
  uint64_t offsetHigh;
};

Gate gates[256];

void put(char c) { asm volatile("out %0, $0xe9" : : "a"(c)); }

void printNumber(uint64_t value, unsigned base) {
  if (value >= base) printNumber(value / base, base);
  put("0123456789abcdef"[value % base]);
}

void reportIn(unsigned base, const char* name, uint64_t value) {
  print(name);
  print(base == 16 ? "=0x" : "=");
  printNumber(value, base);
  put('\n');
}

}  // namespace

void print(const char* text) {
  while (*text != '\0') put(*text++);
}

void report(const char* name, uint64_t value) { reportIn(10, name, value); }
void reportHex(const char* name, uint64_t value) { reportIn(16, name, value); }

uint64_t interruptTable() { return addressOf(gates); }

void setHandler(uint8_t vector, Code handler) {
  const uint64_t address = addressOf(handler);
  gates[vector] = {uint16_t(address), 0x08, 0x8e00, uint16_t(address >> 16), 0};
  const struct [[gnu::packed]] {
    uint16_t limit;
    uint64_t base;
  } pointer{sizeof(gates) - 1, interruptTable()};
  asm volatile("lidt %0" : : "m"(pointer) : "memory");
}

}  // namespace probe

extern "C" int main() {
  probe::probeClock();
  probe::probeEntry();
  probe::probePause();
  probe::probeBranches();
  probe::probeTlb();
  probe::probeRemapping();
  probe::report("done", 1);
  return 0;
}
