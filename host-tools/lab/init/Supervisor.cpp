// SPDX-License-Identifier: MIT
#include "lab/init/Supervisor.h"

#include <fcntl.h>
#include <sys/signalfd.h>
#include <sys/timerfd.h>
#include <sys/wait.h>

#include <csignal>

#include "lab/Layout.h"
#include "lab/init/Libvirtd.h"
#include "lab/init/System.h"

namespace limber::init {
namespace {

// Keeps one end of a new pipe, non-blocking, in `ours` and returns the other.
Fd makePipe(Fd& ours, bool weWrite) {
  std::array<int, 2> ends{};
  check(::pipe2(ends.data(), O_CLOEXEC), "cannot create a pipe");
  ours.reset(ends[weWrite ? 1 : 0]);
  ::fcntl(ours.get(), F_SETFL, O_NONBLOCK);
  return Fd(ends[weWrite ? 0 : 1]);
}

int exitStatusOf(int raw) { return WIFSIGNALED(raw) ? 128 + WTERMSIG(raw) : WEXITSTATUS(raw); }

}  // namespace

Supervisor::Supervisor(Channel& channel) : channel_(channel) {
  sigset_t mask;
  ::sigemptyset(&mask);
  ::sigaddset(&mask, SIGCHLD);
  ::sigprocmask(SIG_BLOCK, &mask, nullptr);
  childSignals_.reset(check(::signalfd(-1, &mask, SFD_CLOEXEC), "cannot create a signalfd"));

  // Driven by the lab's own timer: a ping from outside would wake a host that has lost its timers.
  const timespec period{kHeartbeatPeriod.count(), 0};
  const itimerspec schedule{period, period};
  heartbeat_.reset(check(::timerfd_create(CLOCK_MONOTONIC, TFD_CLOEXEC), "cannot create a timer"));
  check(::timerfd_settime(heartbeat_.get(), 0, &schedule, nullptr), "cannot start a timer");
}

int Supervisor::run() {
  if (::access(layout::kLibvirtd, F_OK) == 0) libvirtd_ = startLibvirtd();
  startCommand();
  while (!exitStatus_) step();

  // What the command left in the background must not keep the pipes from running dry.
  ::kill(-1, SIGSTOP);
  for (Output& output : outputs_) {
    while (readOutput(output)) {
    }
  }
  return *exitStatus_;
}

void Supervisor::startCommand() {
  const std::string folder = readList(layout::kFolderFile).at(0);
  check(::chdir(folder.c_str()), "cannot enter " + folder);
  const Fd input = makePipe(input_, true);
  const Fd output = makePipe(outputs_[0].pipe, false);
  const Fd errors = makePipe(outputs_[1].pipe, false);
  command_ = spawn({.arguments = readList(layout::kCommandFile),
                    .environment = readList(layout::kEnvironmentFile),
                    .descriptors = {input.get(), output.get(), errors.get()}});
  channel_.send(Message::Started);
  channel_.send(Message::WantStdin);
}

void Supervisor::step() {
  // The command's output waits in its pipes for as long as limber's reader is behind.
  const auto outputRequest = [&](const Output& output) {
    return pollfd{channel_.allSent() ? output.pipe.get() : -1, POLLIN, 0};
  };
  std::array requests{
      channel_.pollRequest(),
      pollfd{childSignals_.get(), POLLIN, 0},
      pollfd{heartbeat_.get(), POLLIN, 0},
      pollfd{pendingInput_.empty() ? -1 : input_.get(), POLLOUT, 0},
      outputRequest(outputs_[0]),
      outputRequest(outputs_[1]),
  };
  if (::poll(requests.data(), requests.size(), -1) < 0) return;
  const auto& [channel, children, heartbeat, input, output, errors] = requests;

  if (output.revents != 0) readOutput(outputs_[0]);
  if (errors.revents != 0) readOutput(outputs_[1]);
  if (input.revents != 0) writeInput();
  if (heartbeat.revents != 0 && readSome(heartbeat_.get())) channel_.send(Message::Heartbeat);
  if (children.revents != 0 && readSome(childSignals_.get())) reap();
  channel_.transfer(channel);
  while (const auto frame = channel_.receive()) handle(*frame);
}

void Supervisor::handle(const Frame& frame) {
  switch (frame.type) {
    case Message::Stdin:
      pendingInput_ = frame.data;
      if (frame.data.empty()) input_.reset();
      break;
    case Message::Signal:
      // To the whole group, as a terminal does. A command that is just starting has none yet.
      if (::kill(-command_, frame.data.at(0)) != 0) ::kill(command_, frame.data.at(0));
      break;
    case Message::CloseStdout:
      outputs_[0].pipe.reset();
      break;
    case Message::CloseStderr:
      outputs_[1].pipe.reset();
      break;
    default:
      break;
  }
}

void Supervisor::reap() {
  int raw = 0;
  for (pid_t pid = 0; (pid = ::waitpid(-1, &raw, WNOHANG)) > 0;) {
    if (pid == command_) exitStatus_ = exitStatusOf(raw);
    if (pid == libvirtd_ && raw != 0) {
      channel_.send(Message::Stderr, "limber: the lab's libvirtd ended with status " +
                                         std::to_string(exitStatusOf(raw)) + "\n" +
                                         readText(kLibvirtdLog));
    }
  }
}

// As process 1, we get no SIGPIPE.
void Supervisor::writeInput() {
  const ssize_t count = ::write(input_.get(), pendingInput_.data(), pendingInput_.size());
  if (count < 0) {
    if (errno != EAGAIN) input_.reset();
    return;
  }
  pendingInput_.erase(0, count);
  if (pendingInput_.empty()) channel_.send(Message::WantStdin);
}

bool Supervisor::readOutput(Output& output) {
  const auto data = readSome(output.pipe.get());
  if (!data) return false;
  if (data->empty()) {
    output.pipe.reset();
    return false;
  }
  channel_.send(output.type, *data);
  return true;
}

}  // namespace limber::init
