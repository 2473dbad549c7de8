// SPDX-License-Identifier: MIT
#include "results/Statistics.h"

#include <gtest/gtest.h>

namespace limber {
namespace {

Distribution of(const std::vector<double>& values) {
  return distributionOf(values).value_or(Distribution{});
}

Speedup over(const std::vector<double>& baseline, const std::vector<double>& times) {
  return speedupOver(baseline, times).value_or(Speedup{});
}

TEST(Statistics, OneStrayRunMovesNeitherMedianNorSpread) {
  const Distribution d = of({1000, 2, 4, 1, 3});
  EXPECT_EQ(d.median, 3);
  EXPECT_EQ(d.spread, 1);
  EXPECT_EQ(d.min, 1);
  EXPECT_EQ(d.max, 1000);
}

TEST(Statistics, HandlesFewValues) {
  EXPECT_FALSE(distributionOf({}));
  EXPECT_EQ(of({7}).median, 7);
  EXPECT_FALSE(of({7}).spread);
  EXPECT_EQ(of({1, 2}).median, 1.5);
  EXPECT_FALSE(speedupOver({}, {1}));
  EXPECT_FALSE(speedupOver({1}, {0}));
}

TEST(Statistics, CombinesRelativeSpreads) {
  const Speedup speedup = over({194, 200, 206, 100, 300}, {96, 100, 104, 50, 150});
  EXPECT_EQ(speedup.ratio, 2);
  EXPECT_DOUBLE_EQ(speedup.spread.value_or(0), 2 * 0.05);  // 3% and 4% make 5%.
}

// Of the 252 orders of five and five runs, 8 have at most two pairs the other way round (p = 0.032)
// and 14 at most three (p = 0.056). Four and four give 2 of 70 at best, three and four 2 of 35.
TEST(Statistics, AgreesWithTheExactTestOnItsBorders) {
  const std::vector<double> five{10, 11, 12, 13, 14};
  EXPECT_EQ(over(five, {1, 2, 3, 4, 11.5}).verdict, Verdict::kSignificant);
  EXPECT_EQ(over({1, 2, 3, 4, 11.5}, five).verdict, Verdict::kSignificant);
  EXPECT_EQ(over(five, {1, 2, 3, 4, 12.5}).verdict, Verdict::kWithinNoise);
  EXPECT_EQ(over(five, five).verdict, Verdict::kWithinNoise);
  EXPECT_EQ(over({5, 6, 7, 8}, {1, 2, 3, 4}).verdict, Verdict::kSignificant);
  EXPECT_EQ(over({5, 6, 7, 8}, {1, 2, 3}).verdict, Verdict::kTooFewRuns);
}

}  // namespace
}  // namespace limber
