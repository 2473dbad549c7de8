// SPDX-License-Identifier: MIT
#include "base/Background.h"

#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstdlib>
#include <stdexcept>
#include <system_error>

namespace limber::load {
namespace {

// noexcept keeps an exception from unwinding into the child's copy of the caller.
[[noreturn]] void runChild(const std::function<int(const ReadyFunction&)>& job, int pipe) noexcept {
  std::_Exit(job([pipe] {
    for (int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
      if (stream != pipe) close(stream);
    }
    if (write(pipe, "", 1) != 1) std::_Exit(1);
    close(pipe);
  }));
}

}  // namespace

pid_t startInBackground(const std::function<int(const ReadyFunction&)>& job) {
  std::array<int, 2> ends{};
  if (pipe(ends.data()) != 0) throw std::system_error(errno, std::generic_category(), "pipe");
  pid_t child = fork();
  int forkError = errno;
  if (child == 0) {
    close(ends[0]);
    runChild(job, ends[1]);
  }
  close(ends[1]);
  char byte = 0;
  bool ready = TEMP_FAILURE_RETRY(read(ends[0], &byte, 1)) == 1;
  close(ends[0]);
  if (child < 0) throw std::system_error(forkError, std::generic_category(), "fork");
  if (!ready) {
    waitpid(child, nullptr, 0);
    throw std::runtime_error("the background process ended before it was ready");
  }
  return child;
}

}  // namespace limber::load
