// SPDX-License-Identifier: MIT
#include <gtest/gtest.h>

#include <string_view>

#include "Detector.h"

namespace {

// Each letter is a backward branch of its own.
bwd_branch branch(char letter) { return {u64{0x100} * letter + 0x40, u64{0x100} * letter}; }

bwd_record recordOf(std::string_view newestFirst) {
  bwd_record record{};
  for (char letter : newestFirst) record.branches[record.nr++] = branch(letter);
  return record;
}

unsigned cycle(std::string_view letters) {
  bwd_record record = recordOf(letters);
  return bwd_record_cycle(&record);
}

TEST(RecordTest, FindsTheShortestCycleOfEveryLengthThatFits) {
  for (unsigned length = 1; length < BWD_RECORD_DEPTH; ++length) {
    std::string letters;
    for (unsigned i = 0; i < BWD_RECORD_DEPTH; ++i) letters += static_cast<char>('a' + i % length);
    EXPECT_EQ(cycle(letters), length);
  }
}

TEST(RecordTest, ACycleMayBeBrokenOrCutShort) {
  EXPECT_EQ(cycle("aaaaaxyaaaaaaaaa"), 1);
  EXPECT_EQ(cycle("abababxababababa"), 2);
  EXPECT_EQ(cycle("abcab"), 3);
}

TEST(RecordTest, FindsNoCycleInOtherCode) {
  for (const char* letters : {"", "a", "abcdefghijklmnop", "aabcdbefgchhijdk"}) {
    EXPECT_EQ(cycle(letters), 0) << letters;
  }
}

TEST(RecordTest, IsUniformOnlyIfFullOfOneBackwardBranch) {
  bwd_record record = recordOf("aaaaaaaaaaaaaaaa");
  EXPECT_TRUE(bwd_record_uniform(&record));
  for (bwd_branch& entry : record.branches) std::swap(entry.from, entry.to);
  EXPECT_FALSE(bwd_record_uniform(&record));

  for (const char* letters : {"", "aaaaaaaaaaaaaaa", "baaaaaaaaaaaaaaa", "aaaaaaaaaaaaaaab"}) {
    record = recordOf(letters);
    EXPECT_FALSE(bwd_record_uniform(&record)) << letters;
  }
}

TEST(RecordTest, IsPlausibleNearAnyOfItsTargets) {
  bwd_record record = recordOf("za");
  EXPECT_TRUE(bwd_record_plausible(&record, branch('a').to + 100));
  EXPECT_TRUE(bwd_record_plausible(&record, branch('a').to - 100));
  EXPECT_FALSE(bwd_record_plausible(&record, 0x400000));
  record.nr = 0;
  EXPECT_FALSE(bwd_record_plausible(&record, branch('a').to));
}

TEST(RecordTest, HasABranchThatWasFusedWithTheInstructionBefore) {
  bwd_record record = recordOf("ab");
  auto has = [&](bwd_branch wanted) { return bwd_record_has(&record, &wanted); };
  auto [from, to] = branch('b');
  EXPECT_TRUE(has({from, to}));
  EXPECT_TRUE(has({from + 3, to}));
  EXPECT_FALSE(has({from - 1, to}));
  EXPECT_FALSE(has({from + BWD_MAX_INSN_LEN + 1, to}));
  EXPECT_FALSE(has({from, to + 1}));
}

TEST(RecordTest, VotesOnWhatComesNext) {
  bwd_record record = recordOf("abacaba");
  auto votes = [&](char next, char previous) {
    bwd_branch pair[] = {branch(next), branch(previous)};
    return bwd_record_votes(&record, &pair[0], &pair[1]);
  };
  EXPECT_EQ(votes('b', 'a'), 1);
  EXPECT_EQ(votes('c', 'a'), -1);
  EXPECT_EQ(votes('a', 'b'), 2);
  EXPECT_EQ(votes('a', 'x'), 0);
}

}  // namespace
