// SPDX-License-Identifier: MIT
// How many PAUSEs a guest gets through before it exits.
#include "Guest.h"

extern "C" probe::Code guestPause;

namespace probe {

void probePause() {
  const auto filter = [](Guest& guest, uint16_t count, uint16_t threshold) {
    guest.field<uint16_t>(kPauseCount) = count;
    guest.field<uint16_t>(kPauseThreshold) = threshold;
  };

  Guest kernel;
  filter(kernel, 100, 0);
  report("pause.unintercepted", kernel.run(guestPause));
  kernel.intercept(kExitPause);
  report("pause.kernel", kernel.run(guestPause));
  reportHex("pause.exit", kernel.field(kExitCode));
  report("pause.reloaded", kernel.run(guestPause));

  filter(kernel, 0, 0);
  report("pause.unfiltered", kernel.run(guestPause));

  filter(kernel, 2, 128);
  report("pause.spaced", kernel.run(guestPause, 256));
  filter(kernel, 2, 0xffff);
  kernel.run(guestPause);
  reportHex("pause.close", kernel.field(kExitCode));

  Guest user(3);
  user.intercept(kExitPause);
  filter(user, 100, 0);
  report("pause.user", user.run(guestPause));
}

}  // namespace probe
