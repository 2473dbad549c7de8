// SPDX-License-Identifier: MIT
#pragma once

#include <poll.h>

#include <chrono>
#include <csignal>
#include <optional>

#include "base/Fd.h"

namespace limber {

// While it lives, SIGINT, SIGTERM and SIGHUP are queued for this thread to take, and SIGPIPE is
// dropped. Under nohup, SIGHUP stays ignored.
class Signals {
 public:
  Signals();
  Signals(const Signals&) = delete;
  Signals& operator=(const Signals&) = delete;
  ~Signals();

  pollfd pollRequest() const { return {queue_.get(), POLLIN, 0}; }

  // The next signal, without blocking. Several in quick succession count as one, because
  // timeout(1) and others signal both a process and its group.
  std::optional<int> take();

 private:
  sigset_t previousMask_{};
  Fd queue_;
  std::chrono::steady_clock::time_point quietUntil_;
};

}  // namespace limber
