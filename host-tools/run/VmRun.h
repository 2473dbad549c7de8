// SPDX-License-Identifier: MIT
#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <string>

#include "results/Results.h"
#include "run/Guest.h"

namespace limber {

// One VM's part in one repeat of a plan, in phases that a caller keeps in step with other VMs'.
// A phase records a failure in the result and throws only Interrupted; after a crash or a failure
// to get ready, the remaining phases do nothing.
class VmRun {
 public:
  // `guest` is one to use again, or null.
  VmRun(const Plan& plan, const VmSpec& vm, int repeat, std::unique_ptr<Guest> guest);

  void boot(const Host& host, const std::filesystem::path& log);
  void setUp(Duration timeout);
  void load(Duration timeout);  // Also takes the first reading of the counters.
  void start(Clock::time_point when);
  void work(Clock::time_point start);  // Resizes the VM, and waits for the workload's end.
  void measure();

  // Gives up before the start, unless it has failed already.
  void cancel(const std::string& cause);

  bool ok() const { return result_.status == RunStatus::kOk; }
  // Empty if the guest did not boot.
  const std::string& qemuVersion() const { return qemuVersion_; }
  const RunResult& result() const { return result_; }
  // Lines that help to explain a failure: the end of stderr, or the console's log.
  const std::string& evidence() const { return evidence_; }

  std::unique_ptr<Guest> takeGuest() { return std::move(guest_); }

 private:
  void attempt(const std::function<void()>& phase);
  void record(const std::string& command, const CommandOutcome& outcome);
  void fail(RunStatus status, const std::string& cause);

  const VmSpec& vm_;
  std::unique_ptr<Guest> guest_;
  std::string qemuVersion_;
  bool stopped_ = false;
  VcpuCounters countersBefore_;
  Duration cpuTimeBefore_{};
  RunResult result_;
  std::string evidence_;
};

}  // namespace limber
