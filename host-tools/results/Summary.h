// SPDX-License-Identifier: MIT
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "results/Results.h"
#include "results/Statistics.h"

namespace limber {

struct RateSummary {
  std::string name;
  // Summed over the runs that have both counters.
  uint64_t count = 0;
  uint64_t of = 0;
  std::string missing{};  // A counter that no run has.

  std::optional<double> percent() const;
};

struct StepSummary {
  Seconds at{};
  int requested = 0;
  int runs = 0;         // Failed ones too.
  int confirmed = 0;    // In how many the guest reported the requested count.
  int overtaken = 0;    // In how many of those the workload had ended by then.
  std::string error{};  // The first run's that has one.
  std::optional<Distribution> began{};
  std::vector<int> online{};  // The different counts that it reported, ascending.
  std::optional<Distribution> seconds{};
};

struct Failure {
  int repeat = 0;
  RunStatus status = RunStatus::kFailed;
  std::string cause;
};

// One VM under one variant in one case. Every figure comes from the successful runs alone.
struct SummaryRow {
  std::string caseName;
  std::string vm;
  std::string variant;
  bool baseline = false;
  int succeeded = 0;
  std::vector<Failure> failures;
  std::optional<Distribution> seconds;
  std::optional<Distribution> hostCpuSeconds;
  std::optional<Speedup> speedup;          // None for the baseline itself.
  std::map<std::string, double> counters;  // Medians.
  std::vector<RateSummary> rates;          // One for each of the experiment's.
  std::vector<StepSummary> steps;
};

// By case, then VM, in order of first appearance; then by variant, in the experiment's order.
std::vector<SummaryRow> summarize(const Results& results);

}  // namespace limber
