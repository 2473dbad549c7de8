// SPDX-License-Identifier: MIT
// The branch stack, its filter, and what VMRUN and #VMEXIT do with them.
#include <cpuid.h>

#include <initializer_list>

#include "Guest.h"

struct KnownBranch {
  uint64_t from, to;
  const char* name;
};

extern "C" const KnownBranch branchTable[];
extern "C" probe::Code guestBranches, guestLoop, guestLoopAtTop, guestNothing, guestReadMsr;

namespace probe {
namespace {

constexpr uint32_t kMsrDebugControl = 0x1d9;
constexpr uint32_t kMsrSelect = 0xc000010e;
constexpr uint32_t kMsrDebugExtension = 0xc000010f;
constexpr uint32_t kMsrStack = 0xc0010300;
constexpr unsigned kDepth = 16;
constexpr uint64_t kEnable = 1 << 6;
constexpr uint64_t kValid = uint64_t{1} << 63;

const char* nameOf(uint64_t from, uint64_t to) {
  for (const KnownBranch* branch = branchTable; branch->name != nullptr; ++branch) {
    if (branch->from == from && branch->to == to) return branch->name;
  }
  return "unknown";
}

// Newest first. `word` reads the interleaved FROM and TO words.
void reportStack(const char* name, auto word) {
  print(name);
  print("=");
  for (unsigned i = 0; i < kDepth; ++i) {
    if (word(2 * i) == 0 && word(2 * i + 1) == 0) continue;
    if (i > 0) print(" ");
    print(nameOf(word(2 * i), word(2 * i + 1) ^ kValid));
  }
  print("\n");
}

void reportMsrs(const char* name) {
  reportStack(name, [](unsigned i) { return readMsr(kMsrStack + i); });
}

struct RecordingGuest : Guest {
  explicit RecordingGuest(uint64_t select = 0, uint8_t cpl = 0) : Guest(cpl) {
    field(kLbrVirtualization) = 1;
    field(kDebugExtension) = kEnable;
    field(kBranchSelect) = select;
  }
};

void probeFilter() {
  const auto record = [](const char* name, uint64_t select, uint8_t cpl = 0) {
    RecordingGuest(select, cpl).run(guestBranches);
    reportMsrs(name);
  };
  record("lbr.all", 0);
  record("lbr.no-kernel.kernel", 1);
  record("lbr.no-kernel.user", 1, 3);
  record("lbr.no-user.kernel", 2);
  record("lbr.no-user.user", 2, 3);
  uint64_t bit = 4;
  for (const char* name : {"lbr.no-jcc", "lbr.no-call", "lbr.no-call*", "lbr.no-ret", "lbr.no-jmp*",
                           "lbr.no-jmp", "lbr.no-far"}) {
    record(name, bit);
    bit <<= 1;
  }
}

void probeFormat() {
  RecordingGuest guest;
  guest.run(guestLoopAtTop, 2);
  reportHex("lbr.high.from", readMsr(kMsrStack) >> 32);
  reportHex("lbr.high.to", readMsr(kMsrStack + 1) >> 32);
  guest.run(guestLoop, 100);
  reportMsrs("lbr.full");
  writeMsr(kMsrStack + 31, 0x6234'5678'9abc'def0);
  reportHex("lbr.written", readMsr(kMsrStack + 31));
}

void probeSwap() {
  constexpr uint64_t kOnlyJcc = 0x1f8;
  RecordingGuest first(kOnlyJcc);
  first.run(guestBranches);
  reportHex("lbr.host.enable", readMsr(kMsrDebugExtension));
  reportHex("lbr.host.select", readMsr(kMsrSelect));

  RecordingGuest second;
  second.run(guestNothing);
  reportMsrs("lbr.second");
  first.run(guestLoop, 3);
  reportStack("lbr.resumed", [&](unsigned i) { return first.field(kBranchStack + 8 * i); });

  second.field(kDebugExtension) = 0;
  second.run(guestBranches);
  reportMsrs("lbr.disabled");

  // Without virtualization, the host's settings hold in the guest.
  writeMsr(kMsrSelect, 1);
  writeMsr(kMsrDebugExtension, kEnable);
  Guest(3).run(guestLoop, 2);
  writeMsr(kMsrDebugExtension, 0);
  reportMsrs("lbr.unvirtualized");
}

void probeLegacy() {
  RecordingGuest guest(0x1ff);
  guest.field(kDebugControl) = 1;
  guest.run(guestLoop, 2);
  reportHex("lbr.host.debugctl", readMsr(kMsrDebugControl));
  guest.field(kDebugControl) = 0;
  guest.run(guestBranches);
  print("lbr.legacy=");
  print(nameOf(guest.field(kBranchFrom), guest.field(kBranchTo)));
  print("\n");
}

void probeIntercepts() {
  alignas(4096) static uint8_t map[8192];
  Guest guest;
  guest.intercept(kExitMsr);
  guest.field(kMsrMap) = addressOf(map);
  const auto exits = [&](uint64_t rcx) {
    guest.run(guestReadMsr, rcx);
    return guest.field(kExitCode) == kExitMsr ? "y" : "n";
  };

  print("lbr.intercepted=");
  for (const uint32_t msr : {kMsrDebugControl, kMsrSelect, kMsrDebugExtension, kMsrStack + 31}) {
    const unsigned range = msr >> 16 == 0 ? 0 : (msr >> 16 & 1) + 1;
    uint8_t& byte = map[range * 0x800 + (msr & 0x1fff) / 4];
    print(exits(msr));
    byte = 1 << msr % 4 * 2;
    print(exits(msr));
    print(exits(uint64_t{1} << 32 | msr));
    byte = 0;
  }
  print("\n");
}

}  // namespace

void probeBranches() {
  unsigned eax = 0, ebx = 0, ecx = 0, edx = 0;
  __get_cpuid(0x80000022, &eax, &ebx, &ecx, &edx);
  report("lbr.depth", (eax & 2) != 0 ? ebx >> 4 & 0x3f : 0);
  reportMsrs("lbr.reset");
  probeFilter();
  probeFormat();
  probeSwap();
  probeLegacy();
  probeIntercepts();
}

}  // namespace probe
