// SPDX-License-Identifier: MIT
#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "base/Table.h"
#include "base/Text.h"
#include "results/Report.h"
#include "results/Summary.h"

namespace limber {
namespace {

using Rows = std::vector<SummaryRow>;
constexpr auto kRight = Table::Align::kRight;

// A table whose lines start with a row's case, VM and variant.
class RowTable {
 public:
  explicit RowTable(std::vector<Table::Column> columns) : table_(withKeys(std::move(columns))) {}

  void add(const SummaryRow& row, std::vector<std::string> cells) {
    cells.insert(cells.begin(), {row.caseName, row.vm, row.variant});
    table_.addRow(std::move(cells));
  }

  // Empty if it has no lines.
  std::string section(const std::string& title) const {
    const std::string text = table_.text();
    return text.empty() ? text : "\n" + title + "\n" + text;
  }

 private:
  static std::vector<Table::Column> withKeys(std::vector<Table::Column> columns) {
    columns.insert(columns.begin(), {{"case"}, {"vm"}, {"variant"}});
    return columns;
  }

  Table table_;
};

std::string formatTime(double seconds) {
  if (seconds >= 1) return fmt::format("{:.3f} s", seconds);
  return fmt::format("{:.{}f} ms", seconds * 1e3, seconds >= 0.01 ? 1 : 3);
}

std::string formatMedian(const std::optional<Distribution>& times) {
  return times ? formatTime(times->median) : "-";
}

std::string formatSpeedup(const SummaryRow& row) {
  if (row.baseline) return "baseline";
  if (!row.speedup) return "-";
  const Speedup& speedup = *row.speedup;
  const int digits = speedup.ratio < 2 ? 3 : 2;  // Costs of a percent or so must show.
  std::string text = fmt::format("{:.{}f}x", speedup.ratio, digits);
  if (speedup.spread) text += fmt::format(" ±{:.{}f}", *speedup.spread, digits);
  if (speedup.verdict == Verdict::kWithinNoise) text += " (within noise)";
  if (speedup.verdict == Verdict::kTooFewRuns) text += " (too few runs)";
  return text;
}

std::string heading(const Results& results) {
  const Environment& e = results.environment;
  std::string text = results.name.empty() ? "" : printable(results.name) + "\n";
  if (e.emulated) {
    text += fmt::format("Emulated host at time dilation {}: these are not hardware speeds.\n",
                        e.timeDilation);
  }
  std::vector<std::string> facts;
  if (!e.hostKernel.empty()) facts.push_back("kernel " + e.hostKernel);
  if (!e.emulated && !e.hostCpu.empty()) facts.push_back(e.hostCpu);
  if (e.hostCpus > 0)
    facts.push_back(fmt::format("{} shared CPU{}", e.hostCpus, e.hostCpus > 1 ? "s" : ""));
  if (!e.detector.empty()) facts.push_back("detector " + e.detector);
  if (e.emulator) facts.push_back("pause filter " + e.emulator->pauseFilter);
  return facts.empty() ? text : text + "Host: " + printable(join(facts, ", ")) + "\n";
}

std::string timeSection(const Rows& rows) {
  RowTable table({{"runs", kRight},
                  {"failed", kRight},
                  {"median", kRight},
                  {"spread", kRight},
                  {"min", kRight},
                  {"max", kRight},
                  {"speed-up"}});
  for (const SummaryRow& row : rows) {
    const std::string runs = std::to_string(row.succeeded);
    const std::string failed = row.failures.empty() ? "" : std::to_string(row.failures.size());
    if (!row.seconds) {
      table.add(row, {runs, failed, "failed", "-", "-", "-", formatSpeedup(row)});
      continue;
    }
    const Distribution& times = *row.seconds;
    const std::string spread = times.spread && times.median > 0
                                   ? fmt::format("±{:.1f}%", 100 * *times.spread / times.median)
                                   : "-";
    table.add(row, {runs, failed, formatTime(times.median), spread, formatTime(times.min),
                    formatTime(times.max), formatSpeedup(row)});
  }
  return table.section("Workload time");
}

std::string counterSection(const Rows& rows) {
  constexpr std::array kMain{"bwd_samples", "bwd_detections", "bwd_skips", "pause_exits"};
  std::vector<Table::Column> columns{{"host CPU", kRight}};
  for (const char* name : kMain) columns.push_back({name, kRight});
  RowTable table(columns);
  for (const SummaryRow& row : rows) {
    if (row.succeeded == 0) continue;
    std::vector<std::string> cells{formatMedian(row.hostCpuSeconds)};
    for (const char* name : kMain) {
      const auto found = row.counters.find(name);
      cells.push_back(found != row.counters.end() ? fmt::format("{:.0f}", found->second) : "");
    }
    table.add(row, cells);
  }
  return table.section("Counters (median per run)");
}

std::string formatRate(const RateSummary& rate) {
  if (!rate.missing.empty()) return "no counter " + rate.missing;
  const auto percent = rate.percent();
  return fmt::format("{} ({}/{})", percent ? fmt::format("{:.3f}%", *percent) : "-", rate.count,
                     rate.of);
}

std::string rateSection(const Rows& rows, const std::vector<Rate>& rates) {
  std::vector<Table::Column> columns(rates.size());
  std::ranges::transform(rates, columns.begin(), [](const Rate& rate) {
    return Table::Column{rate.name, kRight};
  });
  RowTable table(columns);
  for (const SummaryRow& row : rows) {
    std::vector<std::string> cells(row.rates.size());
    std::ranges::transform(row.rates, cells.begin(), formatRate);
    if (row.succeeded > 0 && !cells.empty()) table.add(row, cells);
  }
  return table.section("Rates (pooled over the runs)");
}

std::string noteOn(const StepSummary& step) {
  std::vector<std::string> notes;
  if (step.overtaken > 0)
    notes.push_back(fmt::format("{} after the workload's end", step.overtaken));
  if (!step.error.empty()) notes.push_back(step.error);
  return join(notes, "; ");
}

std::string resizeSection(const Rows& rows) {
  RowTable table({{"at", kRight},
                  {"requested", kRight},
                  {"online", kRight},
                  {"confirmed", kRight},
                  {"began", kRight},
                  {"took", kRight},
                  {"note"}});
  for (const SummaryRow& row : rows) {
    for (const StepSummary& step : row.steps) {
      std::vector<std::string> online(step.online.size());
      std::ranges::transform(step.online, online.begin(), [](int n) { return std::to_string(n); });
      table.add(row, {formatTime(step.at.count()), std::to_string(step.requested),
                      online.empty() ? "-" : join(online, ","),
                      fmt::format("{}/{}", step.confirmed, step.runs),
                      step.began ? formatMedian(step.began) : "", formatMedian(step.seconds),
                      noteOn(step)});
    }
  }
  return table.section("Resizes (online is the guest's own count; times are medians)");
}

std::string failureSection(const Rows& rows) {
  RowTable table({{"repeat", kRight}, {"status"}, {"cause"}});
  for (const SummaryRow& row : rows) {
    for (const Failure& failure : row.failures) {
      table.add(row, {std::to_string(failure.repeat), statusName(failure.status),
                      failure.cause.substr(0, failure.cause.find('\n'))});
    }
  }
  return table.section("Failed runs (in no median)");
}

std::string shortfall(const Results& results) {
  if (results.runs.empty()) return "\nNo run has finished.\n";
  if (std::ssize(results.runs) >= results.plannedRuns) return "";
  return fmt::format("\nIncomplete: {} of {} planned runs.\n", results.runs.size(),
                     results.plannedRuns);
}

}  // namespace

std::string reportText(const Results& results) {
  const Rows rows = summarize(results);
  return heading(results) + timeSection(rows) + counterSection(rows) +
         rateSection(rows, results.rates) + resizeSection(rows) + failureSection(rows) +
         shortfall(results);
}

}  // namespace limber
