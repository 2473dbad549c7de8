// SPDX-License-Identifier: MIT
#include "base/Units.h"

#include "base/BwdValues.h"
#include "base/Testing.h"

namespace limber {
namespace {

using namespace std::chrono_literals;

TEST(Units, ReadsATimeHoweverItIsSpelled) {
  for (const char* text : {"0.5s", "500ms", " 500 ms ", ".5S", "+0.5 sec", "500000us", "500000µs",
                           "5e2ms", "500000000ns"}) {
    EXPECT_EQ(parseDuration(text), 500ms) << text;
  }
  EXPECT_EQ(parseDuration("1.1s"), 1100ms);
  EXPECT_EQ(parseDuration("2m"), 2min);
  EXPECT_EQ(parseDuration("1.5h"), 90min);
  EXPECT_EQ(parseDuration("0"), 0s);
}

TEST(Units, ReadsEverySizeUnitAsBinary) {
  for (const char* text : {"512M", "512MiB", "512 mb", "512Mi", "0.5G", "524288k", "536870912B"}) {
    EXPECT_EQ(parseSize(text), 512U << 20) << text;
  }
}

TEST(Units, NamesWhatIsWrongWithAQuantity) {
  EXPECT_FAILURE(parseDuration("30"), 2, "'30' has no unit; write a time such as");
  EXPECT_FAILURE(parseSize("512"), 2, "'512' has no unit; write a size such as");
  EXPECT_FAILURE(parseDuration("512M"), 2, "wrong unit 'M'");
  EXPECT_FAILURE(parseSize("2s"), 2, "wrong unit 's'");
  EXPECT_FAILURE(parseDuration("0,5s"), 2, "comma");
  EXPECT_FAILURE(parseDuration("-1s"), 2, "negative");
  EXPECT_FAILURE(parseDuration("1e30s"), 2, "too large");
  for (const char* text : {"", "s", "nans", "infs", "+-1s"}) {
    EXPECT_FAILURE(parseDuration(text), 2, "does not start with a number") << text;
  }
}

TEST(Units, PrintsWhatItReadsBack) {
  EXPECT_EQ(formatDuration(1500ms), "1500ms");
  EXPECT_EQ(formatDuration(120s), "2min");
  EXPECT_EQ(formatDuration(0s), "0s");
  EXPECT_EQ(formatSize(1536ULL << 20), "1536MiB");
  EXPECT_EQ(parseSize(formatSize(12345)), 12345U);
}

TEST(Units, ReadsSwitches) {
  for (const char* text : {"on", "ON", "true", "True", "yes", "Y", "1"}) {
    EXPECT_TRUE(parseSwitch(text)) << text;
  }
  for (const char* text : {"off", "Off", "FALSE", "no", "N", "0"}) {
    EXPECT_FALSE(parseSwitch(text)) << text;
  }
  EXPECT_FAILURE(parseSwitch("2"), 2, "'2' is neither on nor off");
}

TEST(Units, ReadsWholeDecimalNumbersWithinLimits) {
  EXPECT_EQ(parseInteger("010", 1, 10), 10);
  EXPECT_EQ(parseInteger("+1.0", 1, 10), 1);
  EXPECT_FAILURE(parseInteger("11", 1, 10), 2, "'11' is outside the limits of 1 to 10");
  EXPECT_FAILURE(parseInteger("99999999999999999999", 1, 10), 2, "too many digits");
  for (const char* text : {"", "2.5", "1.000", "0x4", "4 cpus"}) {
    EXPECT_FAILURE(parseInteger(text, 0, 10), 2, "not a whole number") << text;
  }
}

TEST(Units, KeepsAPeriodToWhatTheKernelTakes) {
  EXPECT_EQ(parseBwdPeriod("20us"), 20us);
  EXPECT_EQ(parseBwdPeriod("0.1s"), 100ms);
  EXPECT_FAILURE(parseBwdPeriod("19us"), 2, "limits of 20us to 100ms");
  EXPECT_FAILURE(parseBwdPeriod("100001us"), 2, "limits of 20us to 100ms");
  EXPECT_FAILURE(parseBwdPeriod("20.5us"), 2, "whole number of microseconds");
}

}  // namespace
}  // namespace limber
