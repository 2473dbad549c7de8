// SPDX-License-Identifier: MIT
// Changes the machine's memory map while the second CPU keeps reading a device register.
#include "Machine.h"

struct SecondCpu {
  uint32_t running, wrongBits;
};

extern "C" volatile SecondCpu secondCpu;
extern "C" probe::Code secondCpuStart, secondCpuEnd;

namespace probe {
namespace {

constexpr uint64_t kStartPage = 0x8000;
constexpr uint64_t kInterruptCommand = kApic + 0x300;
constexpr uint32_t kStartAllOthers = 0xc0600;

// A PAM register of the host bridge, which maps RAM or ROM below 1 MiB.
void setShadowing(uint8_t value) {
  asm volatile("out %0, %1" : : "a"(0x8000005c), "d"(uint16_t{0xcf8}));
  asm volatile("out %0, %1" : : "a"(value), "d"(uint16_t{0xcfc}));
}

}  // namespace

void probeRemapping() {
  for (uint64_t i = 0; i < addressOf(secondCpuEnd) - addressOf(secondCpuStart); ++i) {
    at<char>(kStartPage + i) = secondCpuStart[i];
  }
  at<uint32_t>(kInterruptCommand) = kStartAllOthers | kStartPage >> 12;
  while (secondCpu.running == 0) continue;
  for (int i = 0; i < 100; ++i) {
    setShadowing(0x03);
    setShadowing(0x33);
  }
  secondCpu.running = 0;
  reportHex("remapping.wrong-bits", secondCpu.wrongBits);
}

}  // namespace probe
