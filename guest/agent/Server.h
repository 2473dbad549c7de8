// SPDX-License-Identifier: MIT
#pragma once

#include <chrono>
#include <mutex>
#include <optional>

#include "agent/Channel.h"
#include "agent/Job.h"
#include "agent/Vcpus.h"

namespace limber::agent {

// Carries out the host's requests. It owns all children of the process, and needs SIGCHLD,
// SIGINT, SIGPIPE and SIGTERM blocked in every thread: create it before any other thread.
class Server {
 public:
  Server(Channel& channel, const Vcpus& vcpus);

  // Returns on SIGINT or SIGTERM, with no job left. Sleeps whenever nothing is due.
  void serve();

  // Tells the host the vCPU counts if they have changed. For any thread.
  void reportOnline();

 private:
  using Clock = std::chrono::steady_clock;
  enum class Phase { Idle, Loaded, Scheduled, Running };

  bool step();
  void readRequests();
  void handle(const Message& request);
  void advance();
  void finish(Job& job, int status, bool timedOut, Clock::time_point end);
  void reset();
  void setGreeted(bool greeted);

  Channel& channel_;
  const Vcpus& vcpus_;
  Descriptor signals_;

  Phase phase_ = Phase::Idle;
  std::optional<Job> job_;
  std::optional<Job> setup_;  // Ended; its pipes stay open for what it left in the background.
  bool isSetup_ = false;
  std::chrono::nanoseconds timeout_{};
  Clock::time_point due_;  // The start when Scheduled, the timeout when Running.

  std::mutex reporting_;  // Guards the two below, and keeps reports in order.
  bool greeted_ = false;
  Message reported_;
};

}  // namespace limber::agent
