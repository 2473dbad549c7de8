// SPDX-License-Identifier: MIT
#include "lab/Lab.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/socket.h>

#include <array>

#include "base/File.h"
#include "base/Interrupt.h"
#include "base/Process.h"
#include "base/Text.h"
#include "lab/Emulator.h"
#include "lab/Parts.h"
#include "lab/Priority.h"
#include "lab/Relay.h"
#include "lab/RootImage.h"

namespace limber {
namespace {

struct SocketPair {
  Fd ours;
  Fd theirs;
};

SocketPair makeSocketPair() {
  std::array<int, 2> ends{};
  if (::socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0) {
    throwErrno("cannot create a socket pair");
  }
  return {Fd(ends[0]), Fd(ends[1])};
}

Fd makeMemoryFile() {
  Fd fd(::memfd_create("limber-lab", MFD_CLOEXEC));
  if (!fd) throwErrno("cannot make a file in memory for the lab");
  return fd;
}

std::string pathOf(const Fd& file) { return "/proc/self/fd/" + std::to_string(file.get()); }

// Otherwise one of our own descriptors could be taken for a standard stream that is closed.
void fillStandardStreams() {
  for (Fd fd = openFile("/dev/null", O_RDWR); fd.get() <= STDERR_FILENO;) {
    fd.release();
    fd = openFile("/dev/null", O_RDWR);
  }
}

// Without the list of the real EPYC's features that TCG lacks, and the like.
std::string qemuErrors(const std::string& output) {
  std::string errors;
  for (size_t begin = 0, end = 0; begin < output.size(); begin = end + 1) {
    end = std::min(output.find('\n', begin), output.size());
    const std::string line = output.substr(begin, end - begin);
    if (line.find(": warning: ") == std::string::npos) errors += "\n" + printable(line);
  }
  return errors;
}

[[noreturn]] void throwFailure(const std::string& what, const Console& console,
                               const std::string& qemuOutput) {
  const auto& fault = console.fault();
  std::string message = "the emulated host ";
  message += fault ? "reported a fault (" + fault->kind + "): " + fault->line : what;
  message += qemuErrors(qemuOutput);
  const std::string log = console.excerpt();
  message += log.empty() ? "\nIts console is empty." : "\nIts console:\n" + std::string(trim(log));
  throw Error(message);
}

}  // namespace

int runInLab(const LabOptions& options, const std::vector<std::string>& command) {
  if (command.empty()) throw InputError("no command to run in the lab");
  checkLabOptions(options);
  fillStandardStreams();
  const Parts parts = findParts(options);
  SocketPair consoleEnds = makeSocketPair();
  SocketPair channelEnds = makeSocketPair();
  Console console(std::move(consoleEnds.ours), options.consoleFile);
  Channel channel(std::move(channelEnds.ours));

  // Memory files leave nothing behind, however we end.
  const Fd image = makeMemoryFile();
  const Fd qemuOutput = makeMemoryFile();
  makeRootImage(options, command, parts.shares, parts.guestQemu).write(pathOf(image));
  const EmulatorSetup setup{.qemu = parts.qemu,
                            .kernel = parts.kernel,
                            .initramfs = pathOf(image),
                            .mounts = parts.shares.mounts(),
                            .tscKhz = measureTscKhz(),
                            .consoleFd = consoleEnds.theirs.get(),
                            .channelFd = channelEnds.theirs.get()};
  Process qemu(emulatorCommand(options, setup),
               {.stdoutFd = qemuOutput.get(),
                .stderrFd = qemuOutput.get(),
                .keepFds = {image.get(), setup.consoleFd, setup.channelFd},
                .ownProcessGroup = true});
  consoleEnds.theirs.reset();
  channelEnds.theirs.reset();

  Signals signals;
  throwIfInterrupted();
  const Relay::Outcome outcome =
      Relay(options, channel, console, signals).run([&] { favourMainThread(qemu.pid()); });
  while (console.read() && !console.fault()) {
  }
  if (console.fault()) console.readToEndOfReport();
  // If QEMU has closed its sockets, it is ending by itself and its status says why.
  const int qemuStatus = channel.closed() ? qemu.wait() : 0;
  qemu.signal(SIGKILL);
  console.readToEndOfReport();
  if (outcome.exitStatus && !console.fault()) return *outcome.exitStatus;

  std::string what = outcome.failure;
  if (qemuStatus != 0) what = "failed: QEMU ended with status " + std::to_string(qemuStatus);
  throwFailure(what, console, readFile(pathOf(qemuOutput)));
}

}  // namespace limber
