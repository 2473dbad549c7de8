// SPDX-License-Identifier: MIT
#include "base/Text.h"

#include <gtest/gtest.h>

namespace limber {
namespace {

TEST(Text, SuggestsOnlyANearWord) {
  const std::vector<std::string> known{"vcpus", "max_vcpus", "run"};
  EXPECT_EQ(suggest("vpcus", known), "did you mean 'vcpus'?");
  EXPECT_EQ(suggest("Max-VCPUs", known), "did you mean 'max_vcpus'?");
  EXPECT_EQ(suggest("disk", known), "expected vcpus, max_vcpus or run");
}

TEST(Text, QuotesShowWhatCannotBeSeen) {
  EXPECT_EQ(quote("a\n\x1b[2J"), "'a\\n\\x1b[2J'");
  EXPECT_EQ(quote("a\u00a0b\u200b"), "'a\\u00a0b\\u200b'");
}

TEST(Text, CutsALongQuoteBetweenCharacters) {
  const std::string start(199, 'x');
  EXPECT_EQ(quote(start + "éé"), "'" + start + "...'");
}

}  // namespace
}  // namespace limber
