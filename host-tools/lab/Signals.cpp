// SPDX-License-Identifier: MIT
#include "lab/Signals.h"

#include <sys/signalfd.h>

#include "base/Error.h"

namespace limber {
namespace {

// Shorter than the time between two presses of Ctrl-C.
constexpr std::chrono::milliseconds kEchoTime{100};

}  // namespace

Signals::Signals() {
  sigset_t mask;
  ::sigemptyset(&mask);
  for (const int number : {SIGINT, SIGTERM, SIGPIPE}) ::sigaddset(&mask, number);
  struct sigaction hangup {};
  ::sigaction(SIGHUP, nullptr, &hangup);
  if (hangup.sa_handler != SIG_IGN) ::sigaddset(&mask, SIGHUP);

  queue_.reset(::signalfd(-1, &mask, SFD_CLOEXEC | SFD_NONBLOCK));
  if (!queue_) throwErrno("cannot create a signalfd");
  ::pthread_sigmask(SIG_BLOCK, &mask, &previousMask_);
}

Signals::~Signals() {
  while (take()) {
  }
  ::pthread_sigmask(SIG_SETMASK, &previousMask_, nullptr);
}

std::optional<int> Signals::take() {
  signalfd_siginfo info{};
  while (::read(queue_.get(), &info, sizeof info) > 0) {
    const auto now = std::chrono::steady_clock::now();
    if (info.ssi_signo == SIGPIPE || now < quietUntil_) continue;
    quietUntil_ = now + kEchoTime;
    return static_cast<int>(info.ssi_signo);
  }
  return std::nullopt;
}

}  // namespace limber
