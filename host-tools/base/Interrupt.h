// SPDX-License-Identifier: MIT
#pragma once

#include "base/Error.h"

namespace limber {

class Interrupted : public Error {
 public:
  Interrupted() : Error("interrupted") {}
};

// From now on SIGINT, SIGTERM and SIGHUP only raise the flag below, and a write to a closed pipe
// fails with EPIPE, so that a command can clean up. Under nohup, SIGHUP stays ignored.
void catchInterrupts();

// The first of those signals to have arrived, or 0.
int interruptSignal();
inline bool interrupted() { return interruptSignal() != 0; }
void throwIfInterrupted();

// For poll(): readable for good once interrupted(). Do not read from it.
int interruptFd();

}  // namespace limber
