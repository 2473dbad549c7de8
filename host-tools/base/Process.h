// SPDX-License-Identifier: MIT
#pragma once

#include <sys/types.h>

#include <chrono>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "base/Fd.h"

namespace limber {

struct ProcessOptions {
  std::map<std::string, std::string> environment{};  // Added to ours.
  // What the child gets as descriptors 0, 1 and 2; -1 is /dev/null.
  int stdinFd = -1;
  int stdoutFd = STDOUT_FILENO;
  int stderrFd = STDERR_FILENO;
  std::vector<int> keepFds{};  // Stay open in the child, under the same numbers.
  // Keeps the terminal's Ctrl-C from the child, so that we decide how it ends.
  bool ownProcessGroup = false;
};

// A child process, started without a shell. It is killed on destruction, and when the thread that
// started it ends. An exit status is the child's, or 128 plus the signal that ended it.
class Process {
 public:
  // argv[0] is looked up on PATH. Throws Error if it cannot be executed.
  explicit Process(const std::vector<std::string>& argv, const ProcessOptions& options = {});
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;
  ~Process();

  pid_t pid() const { return pid_; }
  // For poll(): readable once the child has ended.
  int exitFd() const { return exitFd_.get(); }

  void signal(int number);
  int wait();
  std::optional<int> waitFor(std::chrono::milliseconds timeout);

 private:
  pid_t pid_ = -1;
  Fd exitFd_;
  std::optional<int> status_;
};

struct ProcessOutput {
  int status = 0;
  std::string out;
  std::string err;
};

// Runs a program to its end. The options' stdoutFd and stderrFd are not used.
ProcessOutput runProcess(const std::vector<std::string>& argv, ProcessOptions options = {});

}  // namespace limber
