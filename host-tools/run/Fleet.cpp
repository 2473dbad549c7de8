// SPDX-License-Identifier: MIT
#include "run/Fleet.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/Text.h"
#include "run/Names.h"

namespace limber {
namespace {

using namespace std::chrono_literals;

// For each VM, the time to tell it when to start. Its agent is asleep again by then.
constexpr auto kNotice = 10ms;

void inParallel(size_t count, const std::function<void(size_t)>& task) {
  std::vector<std::future<void>> tasks;
  tasks.reserve(count);
  for (size_t i = 0; i < count; ++i) tasks.push_back(std::async(std::launch::async, task, i));
  for (auto& each : tasks) each.get();
}

// The others' figures would be for an easier experiment.
void cancelIfAnyFailed(std::vector<VmRun>& runs) {
  const auto failed = std::ranges::find_if_not(runs, &VmRun::ok);
  if (failed == runs.end()) return;
  const std::string cause = "not started, because VM " + quote(failed->result().vm) + " failed";
  for (VmRun& run : runs) run.cancel(cause);
}

}  // namespace

Fleet::Fleet(const Host& host, const Experiment& experiment, std::filesystem::path logFolder)
    : host_(host), experiment_(experiment), logFolder_(std::move(logFolder)) {
  std::filesystem::create_directories(logFolder_);
}

std::vector<VmRun> Fleet::run(const Plan& plan, int repeat) {
  std::vector<VmRun> runs = enlist(plan, repeat);
  try {
    perform(runs, plan, repeat);
  } catch (...) {
    dismiss(runs, false);
    throw;
  }
  dismiss(runs, !experiment_.freshVms);
  keptUnder_ = plan.switches;
  return runs;
}

std::vector<VmRun> Fleet::enlist(const Plan& plan, int repeat) {
  // KVM decides about pause exits when a VM is created.
  const bool sameKvm = plan.switches.ple == keptUnder_.ple;
  std::vector<VmRun> runs;
  for (const VmSpec& vm : plan.vms) {
    std::unique_ptr<Guest>& kept = kept_[vm.name];
    const bool reuse = kept && sameKvm && kept->canServe(vm);
    runs.emplace_back(plan, vm, repeat, reuse ? std::move(kept) : nullptr);
  }
  for (auto& [name, guest] : std::exchange(kept_, {})) retire(std::move(guest));
  return runs;
}

void Fleet::perform(std::vector<VmRun>& runs, const Plan& plan, int repeat) {
  const std::string label =
      (plan.caseName.empty() ? "" : slug(plan.caseName) + ".") + slug(plan.variant);
  inParallel(runs.size(), [&](size_t i) {
    // The number is the run's index in results.json, and keeps equal slugs apart.
    runs[i].boot(host_, logFolder_ / fmt::format("{:04}.{}.{}.{}.log", logCount_ + i, label,
                                                 slug(plan.vms[i].name), repeat));
  });
  logCount_ += runs.size();
  removals_.clear();  // Waits for them.
  cancelIfAnyFailed(runs);
  inParallel(runs.size(), [&](size_t i) { runs[i].setUp(experiment_.timeout); });
  cancelIfAnyFailed(runs);
  inParallel(runs.size(), [&](size_t i) { runs[i].load(experiment_.timeout); });
  cancelIfAnyFailed(runs);

  // Each agent waits for the moment by itself: a workload that had begun would hold up the
  // messages to the other VMs.
  const Clock::time_point start = Clock::now() + kNotice * std::ssize(runs);
  for (VmRun& run : runs) run.start(start);
  inParallel(runs.size(), [&](size_t i) { runs[i].work(start); });
  // Only now, because it takes CPU time from any VM that is still at work.
  inParallel(runs.size(), [&](size_t i) { runs[i].measure(); });
}

void Fleet::dismiss(std::vector<VmRun>& runs, bool mayKeep) {
  for (VmRun& run : runs) {
    if (mayKeep && run.ok()) {
      kept_[run.result().vm] = run.takeGuest();
    } else {
      retire(run.takeGuest());
    }
  }
}

// libvirt sleeps 200 ms after killing QEMU, which the next boot can use.
void Fleet::retire(std::unique_ptr<Guest> guest) {
  if (!guest) return;
  removals_.push_back(
      std::async(std::launch::async, [guest = std::move(guest)]() mutable { guest.reset(); }));
}

}  // namespace limber
