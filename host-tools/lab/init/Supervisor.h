// SPDX-License-Identifier: MIT
#pragma once

#include <sys/types.h>

#include <array>
#include <optional>
#include <string>

#include "lab/Channel.h"

namespace limber::init {

// Init's end of a running lab: starts libvirtd and the command, carries the command's streams and
// signals, and reaps orphans.
class Supervisor {
 public:
  explicit Supervisor(Channel& channel);

  // Returns the command's exit status, once all of its output is queued on the channel.
  int run();

 private:
  struct Output {
    Message type;
    Fd pipe;
  };

  void startCommand();
  void step();
  void handle(const Frame& frame);
  void reap();
  void writeInput();
  bool readOutput(Output& output);

  Channel& channel_;
  Fd childSignals_;
  Fd heartbeat_;
  Fd input_;
  std::string pendingInput_;
  std::array<Output, 2> outputs_{{{Message::Stdout, {}}, {Message::Stderr, {}}}};
  pid_t libvirtd_ = -1;
  pid_t command_ = -1;
  std::optional<int> exitStatus_;
};

}  // namespace limber::init
