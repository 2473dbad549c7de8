// SPDX-License-Identifier: MIT
// Interrupts, intercepts and the next RIP around VMRUN.
#include "Guest.h"

extern "C" probe::Code guestNothing, guestPrefixedVmmcall, guestXsetbv, handlerThatIsKicked,
    handlerReturnAddress, handlerNothing;

namespace probe {
namespace {

constexpr uint32_t kInjectInterrupt = 0x80000000;
constexpr uint32_t kInjectException = 0x80000300;
constexpr uint32_t kInjectSoftInterrupt = 0x80000400;

// How many instructions of one byte run before a pending interrupt is taken.
uint64_t interruptDelay(bool shadow) {
  constexpr uint32_t kPendingAtAnyPriority = 1 << 8 | 1 << 20;
  constexpr uint64_t kInterruptsOn = 1 << 9;
  Guest guest;
  guest.intercept(kExitVirtualInterrupt);
  guest.field<uint32_t>(kInterruptControl) = kPendingAtAnyPriority;
  guest.field(kFlags) = kInterruptsOn;
  guest.field(kInterruptShadow) = shadow ? 1 : 0;
  guest.run(guestNothing);
  return guest.field(kRip) - addressOf(guestNothing);
}

uint64_t inject(uint32_t event, Code handler) {
  Guest guest;
  setHandler(uint8_t(event), handler);
  guest.field(kInjection) = event;
  guest.field(kNextRip) = addressOf(guestNothing) + 2;
  return guest.run(guestNothing);
}

uint64_t countDeliveries() {
  constexpr uint32_t kAsNmi = 0x400;
  setHandler(2, handlerNothing);
  at<uint32_t>(kLegacyLine) = kAsNmi;
  const uint64_t count = inject(kInjectInterrupt | 0x40, handlerThatIsKicked);
  at<uint32_t>(kLegacyLine) = kMasked;
  return count;
}

}  // namespace

void probeEntry() {
  report("entry.no-shadow", interruptDelay(false));
  report("entry.shadow", interruptDelay(true));
  report("entry.deliveries", countDeliveries());

  const auto reportReturn = [](const char* name, uint32_t event) {
    report(name, inject(event, handlerReturnAddress) - addressOf(guestNothing));
  };
  reportReturn("entry.return.fault", kInjectException | 6);
  reportReturn("entry.return.breakpoint", kInjectException | 3);
  reportReturn("entry.return.soft", kInjectSoftInterrupt | 0x80);

  Guest guest;
  guest.run(guestPrefixedVmmcall);
  report("exit.length", guest.field(kNextRip) - guest.field(kRip));
  guest.intercept(kExitXsetbv);
  guest.run(guestXsetbv);
  reportHex("exit.xsetbv", guest.field(kExitCode));
}

}  // namespace probe
