// SPDX-License-Identifier: MIT
#include "lab/Relay.h"

#include <array>
#include <climits>

#include "base/Error.h"
#include "base/Interrupt.h"
#include "base/Units.h"

namespace limber {
namespace {

constexpr std::chrono::milliseconds kStep{1000};

int descriptorFor(const Frame& frame) {
  return frame.type == Message::Stdout ? STDOUT_FILENO : STDERR_FILENO;
}

// Reading a terminal from the background would stop us, even if the command never reads.
bool mayReadInput() {
  const pid_t foreground = ::tcgetpgrp(STDIN_FILENO);
  return foreground <= 0 || foreground == ::getpgrp();
}

}  // namespace

Relay::Outcome Relay::run(std::function<void()> onStart) {
  onStart_ = std::move(onStart);
  while (true) {
    step();
    if (outcome_ && output_.empty()) return *outcome_;
  }
}

void Relay::step() {
  std::array requests{
      signals_.pollRequest(),
      console_.pollRequest(),
      channel_.pollRequest(output_.empty()),
      pollfd{inputWanted_ && mayReadInput() ? STDIN_FILENO : -1, POLLIN, 0},
      pollfd{output_.empty() ? -1 : descriptorFor(output_.front()), POLLOUT, 0},
  };
  if (::poll(requests.data(), requests.size(), kStep.count()) < 0 && errno != EINTR) {
    throwErrno("cannot wait for the lab");
  }
  const auto& [signals, console, channel, input, output] = requests;

  if (const auto number = signals.revents != 0 ? signals_.take() : std::nullopt) {
    handleSignal(*number);
  }
  if (input.revents != 0) readInput();
  if (output.revents != 0) writeOutput();
  if (console.revents != 0) console_.read();
  channel_.transfer(channel);
  while (auto frame = channel_.receive()) handle(std::move(*frame));

  if (outcome_) return;
  if (console_.fault() || channel_.closed()) {
    outcome_ = {{}, started_ ? "reset or powered off" : "did not boot"};
  } else {
    watchForHang((channel.revents & POLLIN) != 0 || !output_.empty());
  }
}

void Relay::handle(Frame frame) {
  switch (frame.type) {
    case Message::Started:
      started_ = true;
      onStart_();
      break;
    case Message::WantStdin:
      inputWanted_ = true;
      break;
    case Message::Stdout:
    case Message::Stderr:
      output_.push_back(std::move(frame));
      break;
    case Message::Exited:
      outcome_ = {static_cast<unsigned char>(frame.data.at(0)), {}};
      break;
    case Message::Failed:
      outcome_ = {{}, "could not be set up: " + frame.data};
      break;
    default:
      break;
  }
}

void Relay::handleSignal(int number) {
  if (!started_ || signalled_ || outcome_) throw Interrupted();
  signalled_ = true;
  channel_.send(Message::Signal, std::string(1, static_cast<char>(number)));
}

void Relay::readInput() {
  if (const auto data = readSome(STDIN_FILENO)) {
    channel_.send(Message::Stdin, *data);
    inputWanted_ = false;
  }
}

void Relay::writeOutput() {
  Frame& frame = output_.front();
  const bool isStdout = frame.type == Message::Stdout;
  // The stream is shared with others and must stay blocking. This much fits once poll() says so.
  const ssize_t count = ::write(descriptorFor(frame), frame.data.data(),
                                std::min<size_t>(frame.data.size(), PIPE_BUF));
  if (count >= 0) {
    frame.data.erase(0, count);
  } else if (const int code = errno; code == EPIPE || code == EIO) {
    // The reader or the terminal has gone. The command finds out as it would outside the lab.
    channel_.send(isStdout ? Message::CloseStdout : Message::CloseStderr);
    frame.data.clear();
  } else if (code != EAGAIN && code != EINTR) {
    throwErrno(isStdout ? "cannot write to stdout" : "cannot write to stderr", code);
  }
  if (frame.data.empty()) output_.pop_front();
}

void Relay::watchForHang(bool heard) {
  const auto now = std::chrono::steady_clock::now();
  // A long step means that we were suspended, and perhaps the emulator too.
  silence_ += std::min<Duration>(now - std::exchange(lastStep_, now), kStep);
  if (heard) silence_ = {};
  const auto allowed = options_.hangTimeout + kHeartbeatPeriod * (started_ ? options_.dilation : 0);
  if (silence_ < allowed) return;
  outcome_ = {{},
              (started_ ? "hung: no sign of life for " : "hung at boot: not up after ") +
                  formatDuration(allowed)};
}

}  // namespace limber
