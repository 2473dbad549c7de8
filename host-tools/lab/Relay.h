// SPDX-License-Identifier: MIT
#pragma once

#include <chrono>
#include <deque>
#include <functional>
#include <optional>
#include <string>

#include "lab/Channel.h"
#include "lab/Console.h"
#include "lab/LabOptions.h"
#include "lab/Signals.h"

namespace limber {

// Limber's end of a running lab: carries the command's streams and signals, and watches the
// emulated host.
class Relay {
 public:
  struct Outcome {
    // The command's, if it ended.
    std::optional<int> exitStatus;
    // Otherwise, what the emulated host did instead: "stopped responding".
    std::string failure;
  };

  Relay(const LabOptions& options, Channel& channel, Console& console, Signals& signals)
      : options_(options), channel_(channel), console_(console), signals_(signals) {}

  // Throws Interrupted on a signal that the command is not there to take, or on a second one.
  // Calls `onStart` when the command has started.
  Outcome run(std::function<void()> onStart = [] {});

 private:
  void step();
  void handle(Frame frame);
  void handleSignal(int number);
  void readInput();
  void writeOutput();
  void watchForHang(bool heard);

  const LabOptions& options_;
  Channel& channel_;
  Console& console_;
  Signals& signals_;

  std::function<void()> onStart_;
  std::optional<Outcome> outcome_;
  // Not yet written to our stdout and stderr. Until it is, the channel is not read.
  std::deque<Frame> output_;
  bool started_ = false;
  bool signalled_ = false;
  bool inputWanted_ = false;
  std::chrono::steady_clock::duration silence_{};
  std::chrono::steady_clock::time_point lastStep_ = std::chrono::steady_clock::now();
};

}  // namespace limber
