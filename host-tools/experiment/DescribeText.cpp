// SPDX-License-Identifier: MIT
#include <fmt/core.h>

#include "base/Text.h"
#include "experiment/Describe.h"

namespace limber {
namespace {

// Beyond ple and bwd, only those that differ from their defaults.
std::string describe(const Switches& s) {
  const Switches stock;
  std::string text = fmt::format("ple {}, bwd {}", formatSwitch(s.ple), formatSwitch(s.bwd));
  if (s.bwdPeriod != stock.bwdPeriod) text += ", bwd_period " + formatDuration(s.bwdPeriod);
  if (s.bwdSource != stock.bwdSource) text += ", bwd_source " + s.bwdSource;
  if (s.bwdRule != stock.bwdRule) text += ", bwd_rule " + s.bwdRule;
  if (s.bwdObserve) text += ", bwd_observe on";
  if (s.bwdMisses) text += ", bwd_misses on";
  return text;
}

std::string describe(const VmSpec& vm) {
  std::string text = fmt::format("  VM {}: vcpus {}, max_vcpus {}, memory {}\n", vm.name, vm.vcpus,
                                 vm.maxVcpus, formatSize(vm.memoryBytes));
  const auto add = [&](const char* label, std::string_view value) {
    if (!value.empty()) text += fmt::format("    {:<8}{}\n", label, printable(value));
  };
  for (const auto& file : vm.files) add("file", file.string());
  add("setup", trim(vm.setup));
  add("run", trim(vm.run));
  for (const ResizeStep& step : vm.resize) {
    add("resize", fmt::format("to {} at {}", step.vcpus, formatDuration(step.at)));
  }
  return text;
}

}  // namespace

std::string describeText(const Experiment& e) {
  std::string text =
      fmt::format("{}: repeat {}, timeout {}, host cpus {}, fresh_vms {}\n", e.name, e.repeat,
                  formatDuration(e.timeout), e.hostCpus ? std::to_string(*e.hostCpus) : "all",
                  formatSwitch(e.freshVms));
  text += fmt::format("in the lab: cpus {}, dilation {}, lbr {}, pause_filter {}, kernel {}\n",
                      e.lab.cpus, e.lab.dilation, formatSwitch(e.lab.lbr), e.lab.pauseFilter,
                      printable(e.lab.kernel));
  for (const Rate& rate : e.rates) {
    text += fmt::format("rate {}: {} of {}{}\n", rate.name, rate.count, rate.of,
                        rate.vcpu ? fmt::format(" on vCPU {}", *rate.vcpu) : "");
  }
  for (const Plan& plan : e.plans) {
    text += plan.caseName.empty() ? "\n" : "\ncase " + plan.caseName + ", ";
    text += fmt::format("variant {}{}: {}\n", plan.variant,
                        plan.variant == e.variants.front() ? " (baseline)" : "",
                        describe(plan.switches));
    for (const VmSpec& vm : plan.vms) text += describe(vm);
  }
  return text;
}

}  // namespace limber
