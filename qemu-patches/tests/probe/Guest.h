// SPDX-License-Identifier: MIT
#pragma once

#include "Machine.h"

namespace probe {

// Offsets in the VMCB, spelled out here so that they do not come from the code under test.
enum Field : uint16_t {
  kIntercepts = 0x00c,  // 64 bits, one for each exit code from kFirstExit
  kPauseThreshold = 0x03c,
  kPauseCount = 0x03e,
  kMsrMap = 0x048,
  kAsid = 0x058,
  kTlbControl = 0x05c,
  kInterruptControl = 0x060,
  kInterruptShadow = 0x068,
  kExitCode = 0x070,
  kNestedPaging = 0x090,
  kInjection = 0x0a8,
  kNestedCr3 = 0x0b0,
  kLbrVirtualization = 0x0b8,
  kNextRip = 0x0c8,
  kCs = 0x410,
  kSs = 0x420,
  kGdt = 0x460,
  kIdt = 0x480,
  kCpl = 0x4cb,
  kEfer = 0x4d0,
  kCr4 = 0x548,
  kCr3 = 0x550,
  kCr0 = 0x558,
  kFlags = 0x570,
  kRip = 0x578,
  kRsp = 0x5d8,
  kRax = 0x5f8,
  kDebugControl = 0x670,
  kBranchFrom = 0x678,
  kBranchTo = 0x680,
  kDebugExtension = 0x698,
  kBranchStack = 0xa70,
  kBranchSelect = 0xb70,
};

enum Exit : uint8_t {
  kFirstExit = 0x60,
  kExitVirtualInterrupt = 0x64,
  kExitPause = 0x77,
  kExitMsr = 0x7c,
  kExitShutdown = 0x7f,
  kExitVmrun = 0x80,
  kExitVmmcall = 0x81,
  kExitXsetbv = 0x8d,
};

// An SVM guest in long mode that shares the host's tables.
class Guest {
 public:
  explicit Guest(uint8_t cpl = 0);

  template <typename T = uint64_t>
  volatile T& field(unsigned offset) {
    return at<T>(addressOf(vmcb_) + offset);
  }

  void intercept(Exit exit);

  // Runs a routine of Guests.S until the next exit, and returns its result.
  uint64_t run(const char* routine, uint64_t argument = 0);

 private:
  void setSegment(Field segment, uint16_t selector, uint16_t attributes);

  alignas(4096) uint64_t vmcb_[512];
};

}  // namespace probe
