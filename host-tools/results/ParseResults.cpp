// SPDX-License-Identifier: MIT
#include <fmt/core.h>

#include <algorithm>
#include <climits>
#include <nlohmann/json.hpp>

#include "base/Error.h"
#include "base/Text.h"
#include "results/JsonField.h"
#include "results/ResultsFile.h"

namespace limber {
namespace {

Environment readEnvironment(const JsonField& json) {
  Environment e;
  e.limberVersion.clear();
  json.at("emulated").read(e.emulated);
  if (e.emulated) json.at("time_dilation").read(e.timeDilation);
  json.readIfPresent("host_kernel", e.hostKernel);
  json.readIfPresent("detector", e.detector);
  json.readIfPresent("bwd_backend", e.bwdBackend);
  json.readIfPresent("host_cpu", e.hostCpu);
  json.readIfPresent("host_cpus", e.hostCpus);
  json.readIfPresent("qemu_version", e.qemuVersion);
  json.readIfPresent("libvirt_version", e.libvirtVersion);
  json.readIfPresent("limber_version", e.limberVersion);
  if (const auto emulator = json.find("emulator")) {
    EmulatorSettings& settings = e.emulator.emplace();
    emulator->readIfPresent("cpus", settings.cpus);
    emulator->readIfPresent("lbr", settings.lbr);
    emulator->readIfPresent("pause_filter", settings.pauseFilter);
    emulator->readIfPresent("kernel", settings.kernel);
  }
  return e;
}

Rate readRate(const JsonField& json) {
  Rate rate;
  json.at("name").read(rate.name);
  json.at("count").read(rate.count);
  json.at("of").read(rate.of);
  json.readIfPresent("vcpu", rate.vcpu);
  return rate;
}

ResizeResult readResize(const JsonField& json) {
  ResizeResult step;
  json.at("at").read(step.at);
  json.at("requested").read(step.requested);
  json.readIfPresent("online", step.online);
  json.readIfPresent("seconds", step.seconds);
  json.readIfPresent("error", step.error);
  json.readIfPresent("began", step.began);
  json.readIfPresent("overtaken", step.overtaken);
  return step;
}

Counters readCounters(const JsonField& json) {
  Counters counters;
  for (const auto& [name, value] : json.members()) value.read(counters[name]);
  return counters;
}

std::map<int, Counters> readVcpuCounters(const JsonField& json) {
  std::map<int, Counters> vcpus;
  for (const auto& [key, counters] : json.members()) {
    int index = 0;
    try {
      index = static_cast<int>(parseInteger(key, 0, INT_MAX));
    } catch (const InputError& error) {
      json.fail(error.what());
    }
    vcpus[index] = readCounters(counters);
  }
  return vcpus;
}

RunStatus readStatus(const JsonField& run, const std::optional<int>& exitCode) {
  const auto field = run.find("status");
  if (!field) return exitCode == 0 ? RunStatus::kOk : RunStatus::kFailed;
  std::string name;
  field->read(name);
  const auto status = statusNamed(name);
  if (!status) field->fail("unknown status " + quote(name));
  return *status;
}

RunResult readRun(const JsonField& json) {
  RunResult run;
  json.readIfPresent("case", run.caseName);
  json.at("variant").read(run.variant);
  json.at("vm").read(run.vm);
  json.at("repeat").read(run.repeat);
  json.readIfPresent("exit_code", run.exitCode);
  run.status = readStatus(json, run.exitCode);
  json.readIfPresent("cause", run.cause);
  if (run.status == RunStatus::kOk || json.find("seconds")) json.at("seconds").read(run.seconds);
  json.readIfPresent("stdout", run.stdoutText);
  json.readIfPresent("stderr", run.stderrText);
  json.readIfPresent("host_cpu_seconds", run.hostCpuSeconds);
  for (const JsonField& step : json.items("resizes")) run.resizes.push_back(readResize(step));
  if (const auto counters = json.find("counters")) run.counters = readCounters(*counters);
  if (const auto vcpus = json.find("vcpu_counters")) run.vcpuCounters = readVcpuCounters(*vcpus);
  return run;
}

Results readRoot(const nlohmann::json& root) {
  const auto foreign = [](const std::string& lacks) {
    return InputError("not a results file of limber: it has no " + lacks);
  };
  if (!root.contains("format") || !root["format"].is_number() || root["format"] < 1) {
    throw foreign("\"format\" number");
  }
  if (root["format"] != kResultsFormat) {
    throw InputError(
        fmt::format("format {} is newer than the format {} that this limber reads; "
                    "upgrade limber",
                    root["format"].dump(), kResultsFormat));
  }
  const JsonField json(root);
  if (!json.find("runs")) throw foreign("\"runs\"");

  Results results;
  json.readIfPresent("name", results.name);
  json.readIfPresent("started", results.started);
  json.readIfPresent("repeat", results.repeat);
  json.readIfPresent("planned_runs", results.plannedRuns);
  for (const JsonField& name : json.items("variants")) name.read(results.variants.emplace_back());
  for (const JsonField& rate : json.items("rates")) results.rates.push_back(readRate(rate));
  results.environment = readEnvironment(json.at("environment"));
  for (const JsonField& run : json.items("runs")) results.runs.push_back(readRun(run));
  return results;
}

}  // namespace

Results parseResults(const std::string& text, const std::string& file) {
  if (trim(text).empty()) throw InputError(file + ": the file is empty");
  try {
    return readRoot(nlohmann::json::parse(text));
  } catch (const nlohmann::json::parse_error& error) {
    const auto line =
        1 + std::ranges::count(std::string_view(text).substr(0, error.byte - 1), '\n');
    const bool atEnd = error.byte >= text.find_last_not_of(" \t\n") + 2;
    throw InputError(fmt::format(
        "{}:{}: {}", file, line,
        atEnd ? "the file is truncated: it ends in the middle of its JSON" : "not valid JSON"));
  } catch (const nlohmann::json::out_of_range&) {
    throw InputError(file + ": it contains a number that is too large");
  } catch (const InputError& error) {
    throw InputError(file + ": " + error.what());
  }
}

}  // namespace limber
