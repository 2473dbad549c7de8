// SPDX-License-Identifier: MIT
#include "run/HostSettings.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <sys/file.h>

#include "base/File.h"
#include "base/Interrupt.h"
#include "base/Progress.h"
#include "base/Text.h"
#include "tune/MissEvents.h"

namespace limber {
namespace {

struct Setting {
  const char* key;  // In the experiment file.
  const char* parameter;
  std::string value;
};

// The main switch comes last, so that BWD starts with the rest in place.
std::vector<Setting> settingsFor(const Switches& switches) {
  const auto flag = [](bool on) { return on ? "Y" : "N"; };
  const MissEvents events = switches.bwdMisses ? missEvents() : MissEvents{};
  return {{"ple", "pause_exiting", flag(switches.ple)},
          {"bwd_period", "bwd_period_us", std::to_string(switches.bwdPeriod.count())},
          {"bwd_source", "bwd_source", switches.bwdSource},
          {"bwd_rule", "bwd_rule", switches.bwdRule},
          {"bwd_observe", "bwd_observe", flag(switches.bwdObserve)},
          {"bwd_misses", "bwd_l1_event", std::to_string(events.l1)},
          {"bwd_misses", "bwd_tlb_event", std::to_string(events.tlb)},
          {"bwd", "bwd", flag(switches.bwd)}};
}

// The lock is on the folder itself: every user sees the same one, and it leaves no file behind.
Fd lockFolder(const std::filesystem::path& folder) {
  if (!std::filesystem::exists(folder)) throw Error("this host's kernel has no KVM loaded");
  Fd lock = openFile(folder, O_RDONLY | O_DIRECTORY);
  for (bool first = true; ::flock(lock.get(), LOCK_EX | LOCK_NB) != 0; first = false) {
    if (errno != EWOULDBLOCK) throwErrno("cannot lock " + folder.string());
    if (first) progress("Waiting for another 'limber run' on this host to end");
    constexpr int kRetryMilliseconds = 200;  // A blocking flock() would not notice Ctrl-C.
    pollfd interrupt{interruptFd(), POLLIN, 0};
    ::poll(&interrupt, 1, kRetryMilliseconds);
    throwIfInterrupted();
  }
  return lock;
}

}  // namespace

HostSettings::HostSettings(const std::vector<Plan>& plans, const std::filesystem::path& root)
    : root_(root), parameters_(root), lock_(lockFolder(root)) {
  if (parameters_.has("bwd_abi")) parameters_.requireBwd();
  for (const Plan& plan : plans) check(plan);
}

HostSettings::~HostSettings() {
  try {
    restore();
  } catch (const std::exception& error) {
    warn(error.what());
  }
}

void HostSettings::check(const Plan& plan) const {
  const std::vector<Setting> stock = settingsFor({});
  const std::vector<Setting> wanted = settingsFor(plan.switches);
  for (size_t i = 0; i < wanted.size(); ++i) {
    const auto& [key, parameter, value] = wanted[i];
    const std::string path = root_ / parameter;
    if (!parameters_.has(parameter)) {
      if (value == stock[i].value) continue;
      throw Error(fmt::format(
          "variant {} sets {}, which this host's kernel lacks (there is no {}); boot a kernel "
          "with Limber's patches, or use the lab's",
          quote(plan.variant), key, path));
    }
    if (parameters_.read(parameter) != value && ::access(path.c_str(), W_OK) != 0) {
      throwErrno(fmt::format("variant {} needs {} in {}", quote(plan.variant), value, path));
    }
  }
}

void HostSettings::apply(const Switches& switches) {
  for (const Setting& setting : settingsFor(switches)) {
    if (parameters_.has(setting.parameter)) set(setting.parameter, setting.value);
  }
}

void HostSettings::set(const std::string& name, const std::string& value) {
  const std::string current = parameters_.read(name);
  if (current == value) return;
  original_.emplace(name, current);
  parameters_.write(name, value);
}

void HostSettings::restore() {
  std::vector<std::string> failures;
  for (const auto& [name, value] : std::exchange(original_, {})) {
    try {
      parameters_.write(name, value);
    } catch (const Error& error) {
      failures.push_back(fmt::format("cannot restore {} to {}: {}", name, value, error.what()));
    }
  }
  if (!failures.empty()) throw Error(join(failures, "; "));
}

std::string HostSettings::backend() const {
  return parameters_.has("bwd_backend") ? parameters_.read("bwd_backend") : "";
}

}  // namespace limber
