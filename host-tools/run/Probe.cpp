// SPDX-License-Identifier: MIT
#include "run/Probe.h"

#include <poll.h>
#include <sys/prctl.h>
#include <sys/wait.h>

#include <array>
#include <csignal>

#include "base/File.h"
#include "base/Interrupt.h"
#include "base/Text.h"
#include "run/Guest.h"

namespace limber {
namespace {

// Many times what libvirt and a guest need on working KVM.
constexpr std::chrono::seconds kLimit{30};

// Writes a line to `report` before each stage, saying what is wrong if it goes no further.
[[noreturn]] void tryGuest(const Experiment& experiment, const GuestImages& images, int report) {
  const auto say = [&](const std::string& line) {
    writeAll(report, "\n" + printable(line), "the probe's pipe");
  };
  const std::string inTime = " within " + formatDuration(kLimit);
  try {
    say("libvirt did not answer" + inTime);
    const Connection connection("");
    const Host host(connection, images, experiment);
    say("a guest did not boot" + inTime);
    Guest guest(host, experiment.plans.front().vms.front(), images.folder() / "probe.log");
    guest.awaitBoot();
    say("");
  } catch (const std::exception& error) {
    say(error.what());
  }
  ::_exit(0);
}

}  // namespace

// A process, because a call into libvirt cannot be given up. If it is killed, libvirt removes
// its domain.
std::optional<std::string> whyNoLocalGuests(const Experiment& experiment,
                                            const GuestImages& images) {
  Pipe report = makePipe();
  std::array<pollfd, 2> watched{{{report.read.get(), 0, 0}, {interruptFd(), POLLIN, 0}}};
  const pid_t child = ::fork();
  if (child < 0) throwErrno("cannot start a process");
  if (child == 0) {
    ::prctl(PR_SET_PDEATHSIG, SIGKILL);
    tryGuest(experiment, images, report.write.get());
  }
  report.write.reset();
  ::poll(watched.data(), watched.size(), std::chrono::milliseconds(kLimit).count());
  ::kill(child, SIGKILL);
  ::waitpid(child, nullptr, 0);
  throwIfInterrupted();
  const std::string lines = readAll(report.read.get(), "the probe's pipe");
  if (lines.ends_with('\n')) return std::nullopt;
  return lines.substr(lines.rfind('\n') + 1);
}

}  // namespace limber
