// SPDX-License-Identifier: MIT
#include "base/Process.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>

#include <algorithm>
#include <array>
#include <climits>
#include <csignal>

#include "base/Error.h"
#include "base/File.h"

namespace limber {
namespace {

std::vector<std::string> environmentWith(const std::map<std::string, std::string>& added) {
  std::vector<std::string> entries;
  for (char** next = environ; *next != nullptr; ++next) {
    const std::string entry = *next;
    if (!added.contains(entry.substr(0, entry.find('=')))) entries.push_back(entry);
  }
  for (const auto& [name, value] : added) entries.emplace_back(name).append("=").append(value);
  return entries;
}

std::vector<char*> pointersTo(const std::vector<std::string>& words) {
  std::vector<char*> pointers(words.size() + 1);
  std::ranges::transform(words, pointers.begin(),
                         [](const std::string& word) { return const_cast<char*>(word.c_str()); });
  return pointers;
}

// Runs between fork and exec, so it must not allocate.
bool prepareChild(const ProcessOptions& options, pid_t parent) {
  if (::prctl(PR_SET_PDEATHSIG, SIGKILL) != 0 || ::getppid() != parent) return false;
  if (options.ownProcessGroup && ::setpgid(0, 0) != 0) return false;
  // Copy first, because a source may be one of the targets.
  std::array sources{options.stdinFd, options.stdoutFd, options.stderrFd};
  for (int& fd : sources) {
    fd = ::fcntl(fd >= 0 ? fd : ::open("/dev/null", O_RDWR | O_CLOEXEC), F_DUPFD_CLOEXEC, 3);
  }
  for (int target = 0; target < 3; ++target) {
    if (::dup2(sources[target], target) < 0) return false;
  }
  return std::ranges::all_of(options.keepFds, [](int fd) { return ::fcntl(fd, F_SETFD, 0) == 0; });
}

Fd makeMemoryFile() {
  Fd fd(::memfd_create("output", MFD_CLOEXEC));
  if (!fd) throwErrno("cannot create a memory file");
  return fd;
}

std::string contentOf(const Fd& file) {
  ::lseek(file.get(), 0, SEEK_SET);
  return readAll(file.get(), "a program's output");
}

}  // namespace

Process::Process(const std::vector<std::string>& argv, const ProcessOptions& options) {
  const std::string what = "cannot run " + argv.at(0);
  const auto environment = environmentWith(options.environment);
  const auto argvPointers = pointersTo(argv);
  const auto environmentPointers = pointersTo(environment);
  Pipe failure = makePipe();  // Closed by a successful exec; carries errno otherwise.
  const pid_t parent = ::getpid();

  pid_ = ::fork();
  if (pid_ < 0) throwErrno(what);
  if (pid_ == 0) {
    if (prepareChild(options, parent)) {
      ::execvpe(argvPointers[0], argvPointers.data(), environmentPointers.data());
    }
    const auto code = static_cast<unsigned char>(errno);
    ::_exit(::write(failure.write.get(), &code, 1) == 1 ? 127 : 126);
  }

  exitFd_.reset(static_cast<int>(::syscall(SYS_pidfd_open, pid_, 0)));
  int code = exitFd_ ? 0 : errno;
  failure.write.reset();
  const std::string reported = readAll(failure.read.get(), "a pipe");
  if (!reported.empty()) code = static_cast<unsigned char>(reported[0]);
  if (code != 0) {
    signal(SIGKILL);
    wait();
    throwErrno(what, code);
  }
}

Process::~Process() {
  signal(SIGKILL);
  wait();
}

void Process::signal(int number) {
  if (!status_) ::kill(pid_, number);
}

int Process::wait() {
  if (status_) return *status_;
  int raw = 0;
  if (TEMP_FAILURE_RETRY(::waitpid(pid_, &raw, 0)) < 0) return status_.emplace(kExitFailed);
  return status_.emplace(WIFSIGNALED(raw) ? 128 + WTERMSIG(raw) : WEXITSTATUS(raw));
}

std::optional<int> Process::waitFor(std::chrono::milliseconds timeout) {
  using Clock = std::chrono::steady_clock;
  const auto deadline = Clock::now() + timeout;
  do {
    const auto left = std::chrono::ceil<std::chrono::milliseconds>(deadline - Clock::now());
    pollfd ended{exitFd(), POLLIN, 0};
    if (::poll(&ended, 1, static_cast<int>(std::clamp<int64_t>(left.count(), 0, INT_MAX))) > 0) {
      return wait();
    }
  } while (Clock::now() < deadline);
  return std::nullopt;
}

ProcessOutput runProcess(const std::vector<std::string>& argv, ProcessOptions options) {
  const Fd out = makeMemoryFile();
  const Fd err = makeMemoryFile();
  options.stdoutFd = out.get();
  options.stderrFd = err.get();
  const int status = Process(argv, options).wait();
  return {status, contentOf(out), contentOf(err)};
}

}  // namespace limber
