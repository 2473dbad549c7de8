// SPDX-License-Identifier: MIT
#pragma once

#include <optional>
#include <vector>

namespace limber {

struct Distribution {
  double median = 0;
  // Half the interquartile range, which like the median is not moved by one stray run. A single
  // value has none.
  std::optional<double> spread;
  double min = 0;
  double max = 0;
};

// None if there are no values.
std::optional<Distribution> distributionOf(std::vector<double> values);

enum class Verdict { kSignificant, kWithinNoise, kTooFewRuns };

struct Speedup {
  double ratio = 1;                        // The baseline's median time over the other's.
  std::optional<double> spread;            // The two relative spreads, added in quadrature.
  Verdict verdict = Verdict::kTooFewRuns;  // By a two-sided Mann-Whitney test at the 5% level.
};

// None unless both have a median above zero.
std::optional<Speedup> speedupOver(const std::vector<double>& baseline,
                                   const std::vector<double>& times);

}  // namespace limber
