// SPDX-License-Identifier: MIT
#include "base/Options.h"

#include <gtest/gtest.h>

namespace limber::load {
namespace {

using namespace std::chrono_literals;

std::optional<std::chrono::nanoseconds> parsed(std::string_view text) {
  return Options(std::vector<std::string_view>{"--for", text}).duration("--for");
}

TEST(OptionsTest, ReadsDurations) {
  EXPECT_EQ(parsed("7us"), 7us);
  EXPECT_EQ(parsed("200ms"), 200ms);
  EXPECT_EQ(parsed("0.3s"), 300ms);
  EXPECT_EQ(parsed("2m"), 2min);
  EXPECT_EQ(parsed("2min"), 2min);
  EXPECT_EQ(parsed("1.5h"), 90min);
}

TEST(OptionsTest, RefusesWhatIsNoDuration) {
  for (const char* text : {"", "5", "s", ".s", "1.2.3s", "-1s", "0s", "1e3s", "infs", "1001h"}) {
    EXPECT_THROW(parsed(text), UsageError) << text;
  }
}

}  // namespace
}  // namespace limber::load
