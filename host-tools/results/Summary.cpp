// SPDX-License-Identifier: MIT
#include "results/Summary.h"

#include <algorithm>
#include <array>
#include <set>

namespace limber {
namespace {

using Runs = std::vector<const RunResult*>;

// Numbers names in the order in which it first sees them.
class Order {
 public:
  size_t operator()(const std::string& name) {
    return ranks_.try_emplace(name, ranks_.size()).first->second;
  }

 private:
  std::map<std::string, size_t> ranks_;
};

std::vector<double> timesOf(const Runs& runs, Seconds RunResult::*member) {
  std::vector<double> times;
  for (const RunResult* run : runs) times.push_back((run->*member).count());
  return times;
}

std::map<std::string, double> medianCounters(const Runs& runs) {
  std::map<std::string, std::vector<double>> values;
  for (const RunResult* run : runs) {
    for (const auto& [name, value] : run->counters) {
      values[name].push_back(static_cast<double>(value));
    }
  }
  std::map<std::string, double> medians;
  for (const auto& [name, list] : values) {
    if (const auto distribution = distributionOf(list)) medians[name] = distribution->median;
  }
  return medians;
}

RateSummary pool(const Rate& rate, const Runs& runs) {
  RateSummary summary{rate.name};
  bool found = false;
  for (const RunResult* run : runs) {
    if (rate.vcpu && !run->vcpuCounters.contains(*rate.vcpu)) continue;
    const Counters& counters = rate.vcpu ? run->vcpuCounters.at(*rate.vcpu) : run->counters;
    if (counters.contains(rate.count) && counters.contains(rate.of)) {
      found = true;
      summary.count += counters.at(rate.count);
      summary.of += counters.at(rate.of);
    } else {
      summary.missing = counters.contains(rate.count) ? rate.of : rate.count;
    }
  }
  if (found) summary.missing.clear();
  return summary;
}

std::vector<StepSummary> summarizeSteps(const Runs& runs) {
  std::vector<StepSummary> steps;
  for (size_t index = 0;; ++index) {
    StepSummary summary{.runs = static_cast<int>(runs.size())};
    bool found = false;
    std::set<int> online;
    std::vector<double> starts, times;
    for (const RunResult* run : runs) {
      if (index >= run->resizes.size()) continue;
      const ResizeResult& step = run->resizes[index];
      found = true;
      summary.at = step.at;
      summary.requested = step.requested;
      if (step.online > 0) online.insert(step.online);
      if (summary.error.empty()) summary.error = step.error;
      if (step.online != step.requested || !step.error.empty()) continue;
      ++summary.confirmed;
      if (step.overtaken) ++summary.overtaken;
      if (run->status != RunStatus::kOk) continue;
      times.push_back(step.seconds.count());
      if (step.began) starts.push_back(step.began->count());
    }
    if (!found) return steps;
    summary.online.assign(online.begin(), online.end());
    summary.began = distributionOf(starts);
    summary.seconds = distributionOf(times);
    steps.push_back(summary);
  }
}

std::string causeOf(const RunResult& run) {
  if (!run.cause.empty() || !run.exitCode) return run.cause;
  return "exit status " + std::to_string(*run.exitCode);
}

Runs successful(Runs runs) {
  std::erase_if(runs, [](const RunResult* run) { return run->status != RunStatus::kOk; });
  return runs;
}

SummaryRow summarizeGroup(const Runs& all, const std::vector<Rate>& rates) {
  SummaryRow row;
  row.caseName = all.front()->caseName;
  row.vm = all.front()->vm;
  row.variant = all.front()->variant;
  for (const RunResult* run : all) {
    if (run->status == RunStatus::kOk) continue;
    row.failures.push_back({run->repeat, run->status, causeOf(*run)});
  }
  const Runs good = successful(all);
  row.succeeded = static_cast<int>(good.size());
  row.seconds = distributionOf(timesOf(good, &RunResult::seconds));
  row.hostCpuSeconds = distributionOf(timesOf(good, &RunResult::hostCpuSeconds));
  row.counters = medianCounters(good);
  for (const Rate& rate : rates) row.rates.push_back(pool(rate, good));
  row.steps = summarizeSteps(all);
  return row;
}

}  // namespace

std::optional<double> RateSummary::percent() const {
  if (of == 0) return std::nullopt;
  return 100 * static_cast<double>(count) / static_cast<double>(of);
}

std::vector<SummaryRow> summarize(const Results& results) {
  Order cases, vms, variants;
  for (const std::string& name : results.variants) variants(name);
  std::map<std::array<size_t, 3>, Runs> groups;
  for (const RunResult& run : results.runs) {
    groups[{cases(run.caseName), vms(run.vm), variants(run.variant)}].push_back(&run);
  }

  std::vector<SummaryRow> rows;
  for (const auto& [key, runs] : groups) {
    SummaryRow& row = rows.emplace_back(summarizeGroup(runs, results.rates));
    row.baseline = key[2] == 0;
    const auto baseline = groups.find({key[0], key[1], 0});
    if (row.baseline || baseline == groups.end()) continue;
    row.speedup = speedupOver(timesOf(successful(baseline->second), &RunResult::seconds),
                              timesOf(successful(runs), &RunResult::seconds));
  }
  return rows;
}

}  // namespace limber
