// SPDX-License-Identifier: MIT
#include "Guest.h"

extern "C" const char pageTables[], gdt[];

namespace probe {
namespace {

constexpr uint32_t kMsrEfer = 0xc0000080;
constexpr uint32_t kMsrHostSaveArea = 0xc0010117;

alignas(4096) char hostSaveArea[4096];
alignas(16) char stack[4096];

}  // namespace

Guest::Guest(uint8_t cpl) {
  for (unsigned offset = 0; offset < sizeof(vmcb_); offset += 8) field(offset) = 0;
  writeMsr(kMsrHostSaveArea, addressOf(hostSaveArea));
  intercept(kExitVmrun);
  intercept(kExitVmmcall);
  intercept(kExitShutdown);
  field<uint32_t>(kAsid) = 1;
  field<uint8_t>(kCpl) = cpl;
  setSegment(kCs, cpl == 0 ? 0x08 : 0x1b, 0xa9b | cpl << 5);
  setSegment(kSs, cpl == 0 ? 0x10 : 0x23, 0xc93 | cpl << 5);
  setSegment(kGdt, 0, 0);
  setSegment(kIdt, 0, 0);
  field(kGdt + 8) = addressOf(gdt);
  field(kIdt + 8) = interruptTable();
  field(kEfer) = readMsr(kMsrEfer);
  field(kCr0) = 0x80000011;
  field(kCr3) = addressOf(pageTables);
  field(kCr4) = 0x20;
}

void Guest::setSegment(Field segment, uint16_t selector, uint16_t attributes) {
  field(segment) = uint64_t{0xffff} << 32 | uint32_t{attributes} << 16 | selector;
}

void Guest::intercept(Exit exit) {
  field(kIntercepts) = field(kIntercepts) | uint64_t{1} << (exit - kFirstExit);
}

uint64_t Guest::run(const char* routine, uint64_t argument) {
  field(kRip) = addressOf(routine);
  field(kRsp) = addressOf(stack) + sizeof(stack);
  field(kRax) = argument;
  uint64_t result = 0;
  asm volatile("vmrun; stgi" : "+b"(result) : "a"(vmcb_) : "rcx", "rdx", "rsi", "rdi", "memory");
  return result;
}

}  // namespace probe
