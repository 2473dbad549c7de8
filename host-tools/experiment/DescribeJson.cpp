// SPDX-License-Identifier: MIT
#include "base/Json.h"
#include "experiment/Describe.h"
#include "experiment/RateJson.h"

namespace limber {
namespace {

Json stepJson(const ResizeStep& step) {
  return {{"at", Seconds(step.at).count()}, {"vcpus", step.vcpus}};
}

Json vmJson(const VmSpec& vm) {
  return {{"name", vm.name},
          {"vcpus", vm.vcpus},
          {"max_vcpus", vm.maxVcpus},
          {"memory_bytes", vm.memoryBytes},
          {"files", jsonArray(vm.files, [](const auto& file) { return file.string(); })},
          {"setup", vm.setup},
          {"run", vm.run},
          {"resize", jsonArray(vm.resize, stepJson)}};
}

Json planJson(const Plan& plan) {
  const Switches& s = plan.switches;
  return {{"case", plan.caseName},
          {"variant", plan.variant},
          {"switches",
           {{"ple", s.ple},
            {"bwd", s.bwd},
            {"bwd_period_us", s.bwdPeriod.count()},
            {"bwd_source", s.bwdSource},
            {"bwd_rule", s.bwdRule},
            {"bwd_observe", s.bwdObserve},
            {"bwd_misses", s.bwdMisses}}},
          {"vms", jsonArray(plan.vms, vmJson)}};
}

}  // namespace

std::string describeJson(const Experiment& e) {
  return formatJson({{"name", e.name},
                     {"repeat", e.repeat},
                     {"timeout_seconds", Seconds(e.timeout).count()},
                     {"host", {{"cpus", orNull(e.hostCpus)}}},
                     {"fresh_vms", e.freshVms},
                     {"lab",
                      {{"cpus", e.lab.cpus},
                       {"dilation", e.lab.dilation},
                       {"lbr", e.lab.lbr},
                       {"pause_filter", e.lab.pauseFilter},
                       {"kernel", e.lab.kernel}}},
                     {"rates", jsonArray(e.rates, rateJson)},
                     {"plans", jsonArray(e.plans, planJson)}});
}

}  // namespace limber
