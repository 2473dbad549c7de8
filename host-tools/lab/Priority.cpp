// SPDX-License-Identifier: MIT
#include "lab/Priority.h"

#include <sys/resource.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <cstdint>
#include <filesystem>
#include <string>

namespace limber {
namespace {

constexpr int kExtraNiceness = 5;

// The C library has neither struct sched_attr nor its calls, and the kernel's header clashes with
// the library's.
struct SchedAttr {
  uint32_t size, policy;
  uint64_t flags;
  int32_t nice;
  uint32_t priority;
  uint64_t runtime, deadline, period;
};

// From Linux 6.12, a thread with a shorter slice preempts others when it wakes.
void shortenSlice(pid_t thread) {
  constexpr uint64_t kShortestSliceNs = 100'000;
  SchedAttr attributes{};
  if (syscall(SYS_sched_getattr, thread, &attributes, sizeof(attributes), 0) != 0) return;
  attributes.runtime = kShortestSliceNs;
  syscall(SYS_sched_setattr, thread, &attributes, 0);
}

}  // namespace

void favourMainThread(pid_t process) {
  const int niceness = getpriority(PRIO_PROCESS, process) + kExtraNiceness;
  std::error_code gone;
  for (const auto& entry :
       std::filesystem::directory_iterator("/proc/" + std::to_string(process) + "/task", gone)) {
    const pid_t thread = std::stoi(entry.path().filename());
    if (thread != process) setpriority(PRIO_PROCESS, thread, niceness);
  }
  shortenSlice(process);
}

}  // namespace limber
