// SPDX-License-Identifier: MIT
#include "base/Json.h"
#include "experiment/RateJson.h"
#include "results/EnvironmentJson.h"
#include "results/ResultsFile.h"

namespace limber {
namespace {

Json resizeJson(const ResizeResult& step) {
  Json json{{"at", step.at.count()},
            {"requested", step.requested},
            {"online", step.online},
            {"seconds", step.seconds.count()}};
  if (step.began) json["began"] = step.began->count();
  if (step.overtaken) json["overtaken"] = true;
  if (!step.error.empty()) json["error"] = step.error;
  return json;
}

Json runJson(const RunResult& run) {
  Json vcpus = Json::object();
  for (const auto& [index, counters] : run.vcpuCounters) vcpus[std::to_string(index)] = counters;
  return {{"case", run.caseName},
          {"variant", run.variant},
          {"vm", run.vm},
          {"repeat", run.repeat},
          {"status", statusName(run.status)},
          {"cause", run.cause},
          {"seconds", run.seconds.count()},
          {"exit_code", orNull(run.exitCode)},
          {"stdout", run.stdoutText},
          {"stderr", run.stderrText},
          {"host_cpu_seconds", run.hostCpuSeconds.count()},
          {"resizes", jsonArray(run.resizes, resizeJson)},
          {"counters", run.counters},
          {"vcpu_counters", vcpus}};
}

}  // namespace

Json environmentJson(const Environment& e) {
  Json json{{"emulated", e.emulated},
            {"time_dilation", e.timeDilation},
            {"host_kernel", e.hostKernel},
            {"detector", e.detector},
            {"bwd_backend", e.bwdBackend},
            {"host_cpu", e.hostCpu},
            {"host_cpus", e.hostCpus},
            {"qemu_version", e.qemuVersion},
            {"libvirt_version", e.libvirtVersion},
            {"limber_version", e.limberVersion}};
  if (e.emulator) {
    json["emulator"] = {{"cpus", e.emulator->cpus},
                        {"lbr", e.emulator->lbr},
                        {"pause_filter", e.emulator->pauseFilter},
                        {"kernel", e.emulator->kernel}};
  }
  return json;
}

std::string formatResults(const Results& results) {
  return formatJson({{"format", kResultsFormat},
                     {"name", results.name},
                     {"started", results.started},
                     {"repeat", results.repeat},
                     {"planned_runs", results.plannedRuns},
                     {"variants", results.variants},
                     {"rates", jsonArray(results.rates, rateJson)},
                     {"environment", environmentJson(results.environment)},
                     {"runs", jsonArray(results.runs, runJson)}});
}

}  // namespace limber
