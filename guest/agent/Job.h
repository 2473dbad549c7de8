// SPDX-License-Identifier: MIT
#pragma once

#include <sys/types.h>

#include <chrono>
#include <cstdint>
#include <optional>
#include <string>

#include "agent/System.h"

namespace limber::agent {

// One output stream of a job: the first kMaxPayload bytes, and how many there were in all.
struct Capture {
  Capture();

  Descriptor pipe;
  Descriptor writer;  // Held open, or the job's closing it would wake the agent before the exit.
  std::string text;
  std::int64_t total = 0;

  // Takes at most a pipeful, so that an endless writer cannot hold the caller.
  void drain();
};

// A shell command in a session of its own. The shell is loaded first and held at a gate, so
// that its start-up is no part of the command's time.
class Job {
 public:
  // Returns once the shell waits at the gate, or has given up on the command's syntax.
  explicit Job(const std::string& command);

  void release();

  // The shell's status once it has ended: its exit code, or 128 plus the signal.
  std::optional<int> reap();

  pid_t pid() const { return pid_; }
  std::chrono::steady_clock::time_point releasedAt() const { return releasedAt_; }

  Capture out;
  Capture err;

 private:
  Descriptor gate_;
  pid_t pid_ = -1;
  std::chrono::steady_clock::time_point releasedAt_;
};

// Kills and reaps every descendant of this process, which must be PID 1 or a subreaper.
void killDescendants();

}  // namespace limber::agent
