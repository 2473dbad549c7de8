// SPDX-License-Identifier: MIT
#include "agent/System.h"

#include <fcntl.h>
#include <sched.h>

#include <array>

namespace limber::agent {

std::string readAttribute(const std::string& path) {
  const Descriptor file(::open(path.c_str(), O_RDONLY | O_CLOEXEC));
  std::array<char, 4096> buffer{};
  const ssize_t size = ::read(file.get(), buffer.data(), buffer.size());
  std::string text(buffer.data(), size > 0 ? size : 0);
  if (text.ends_with('\n')) {
    text.pop_back();
  }
  return text;
}

void becomeRealTime() {
  // Above a workload's own real-time threads, below the kernel's migration threads at 99.
  const sched_param parameters{.sched_priority = 98};
  ::sched_setscheduler(0, SCHED_FIFO | SCHED_RESET_ON_FORK, &parameters);
}

}  // namespace limber::agent
