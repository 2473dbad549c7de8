// SPDX-License-Identifier: MIT
// The evidence beside the instructions, and samples that no healthy process gives.
#include <asm/processor-flags.h>
#include <gtest/gtest.h>

#include "FakeGuest.h"

namespace limber {
namespace {

// 1: cmpb $0, (%rax); je 1b; syscall
constexpr std::initializer_list<u8> kPoll = {0x80, 0x38, 0x00, 0x74, 0xfb, 0x0f, 0x05};
// 1: inc %ecx; cmpb $0, (%rax); je 1b; syscall
constexpr std::initializer_list<u8> kCount = {0xff, 0xc1, 0x80, 0x38, 0x00, 0x74, 0xf9, 0x0f, 0x05};

class ClassifyTest : public testing::Test, protected FakeGuest {
 protected:
  ClassifyTest() {
    write(kCode, kPoll);
    sample.regs[BWD_RAX] = kData;
    sample.elapsed_ns = 100'000;
  }

  bwd_verdict verdict() { return classify().verdict; }

  bwd_verdict paperVerdict() {
    bwd_finding finding;
    bwd_classify_paper(&sample, &finding);
    return finding.verdict;
  }

  void fillRecord(bwd_branch branch) {
    std::ranges::fill(sample.record.branches, branch);
    sample.record.nr = BWD_RECORD_DEPTH;
  }
};

TEST_F(ClassifyTest, APlainPollTakesThreeReads) {
  EXPECT_EQ(verdict(), BWD_WAIT_POLL);
  EXPECT_LE(reads, 3);
}

TEST_F(ClassifyTest, WorkInRegistersIsLeftAfterAFewTurns) {
  sample.regs[BWD_RCX] = 3;
  auto turns = [&](std::initializer_list<u8> code) {
    write(kCode, code);
    EXPECT_EQ(verdict(), BWD_BUSY);
    return classifier->lookahead.progress.laps;
  };
  EXPECT_LE(turns({0x0f, 0xaf, 0xc9, 0xeb, 0xfb}), 1);  // 1: imul %ecx, %ecx; jmp 1b
  EXPECT_LE(turns({0x01, 0xca, 0xeb, 0xfc}), 2);        // 1: add %ecx, %edx; jmp 1b
  EXPECT_LE(turns({0xff, 0xc1, 0xeb, 0xfc}), 9);        // 1: inc %ecx; jmp 1b
}

TEST_F(ClassifyTest, ALoopWhoseFlagIsSetIsNoWaitThoughItHasYetToNotice) {
  fillRecord({kCode + 3, kCode});
  sample.rflags = X86_EFLAGS_ZF;
  for (u64 rip : {kCode, kCode + 3}) {
    sample.rip = rip;
    *at(kData) = 0;
    EXPECT_EQ(verdict(), BWD_WAIT_POLL);
    *at(kData) = 1;
    EXPECT_EQ(verdict(), BWD_BUSY);
  }
}

TEST_F(ClassifyTest, ARecordWithoutACycleSparesReadingTheGuest) {
  for (u64 i = 0; i < BWD_RECORD_DEPTH; ++i) sample.record.branches[i] = {kCode + i, kCode};
  sample.record.nr = BWD_RECORD_DEPTH;
  EXPECT_EQ(verdict(), BWD_BUSY);
  EXPECT_EQ(reads, 0);
}

TEST_F(ClassifyTest, WhatCannotBeReadIsWork) {
  sample.regs[BWD_RAX] = kEnd;
  EXPECT_EQ(verdict(), BWD_BUSY);
  sample.regs[BWD_RAX] = kData;
  sample.rip = kEnd;
  EXPECT_EQ(verdict(), BWD_BUSY);
}

TEST_F(ClassifyTest, CodeMayStraddleAPageOrEndWithTheLast) {
  for (u64 start : {kCode + kPage - 1, kCode + kPage - 4, kEnd - 5}) {
    write(start, {0x80, 0x38, 0x00, 0x74, 0xfb});
    sample.rip = start;
    EXPECT_EQ(verdict(), BWD_WAIT_POLL) << start;
  }
  write(kEnd - 4, {0x80, 0x38, 0x00, 0x74});
  sample.rip = kEnd - 4;
  EXPECT_EQ(verdict(), BWD_BUSY);
}

TEST_F(ClassifyTest, APerCpuVariableIsWatchedWhereItIs) {
  write(kCode, {0x65, 0x80, 0x38, 0x00, 0x74, 0xfa});  // kPoll, through GS
  sample.regs[BWD_RAX] = 17;
  sample.segment_base[BWD_SEG_GS] = kData;
  bwd_finding finding = classify();
  ASSERT_EQ(finding.nr_watches, 1);
  EXPECT_EQ(finding.watches[0].address, kData + 16);
  EXPECT_EQ(finding.watches[0].mask, 0xff00);
}

TEST_F(ClassifyTest, ManyMissesOverruleALikelyWaitButNotACertainOne) {
  for (u64* misses : {&sample.l1_misses, &sample.tlb_misses}) {
    write(kCode, kCount);
    *misses = 10;
    EXPECT_EQ(verdict(), BWD_WAIT_COUNT);
    *misses = 10'000;
    EXPECT_EQ(verdict(), BWD_BUSY);
    write(kCode, kPoll);
    EXPECT_EQ(verdict(), BWD_WAIT_POLL);
    *misses = 0;
  }
}

TEST_F(ClassifyTest, OutsideLongModeItTakesTwoLikeSamples) {
  sample.long_mode = false;
  EXPECT_EQ(verdict(), BWD_BUSY);
  sample.rip += 3;
  EXPECT_EQ(verdict(), BWD_WAIT_REPEAT);
  sample.rip -= 3;
  EXPECT_EQ(verdict(), BWD_WAIT_REPEAT);
  EXPECT_EQ(reads, 0);
  ++sample.regs[BWD_RCX];
  EXPECT_EQ(verdict(), BWD_BUSY);
  sample.rip += 1000;
  EXPECT_EQ(verdict(), BWD_BUSY);
}

TEST_F(ClassifyTest, ThePaperAsksForOneBranchAndNoMissWhateverTheCode) {
  EXPECT_EQ(paperVerdict(), BWD_BUSY);
  fillRecord({kCode + 3, kCode});
  *at(kData) = 1;
  EXPECT_EQ(paperVerdict(), BWD_WAIT_REPEAT);
  for (u64* spoiler : {&sample.l1_misses, &sample.tlb_misses, &sample.record.branches[9].from}) {
    ++*spoiler;
    EXPECT_EQ(paperVerdict(), BWD_BUSY);
    --*spoiler;
  }
}

}  // namespace
}  // namespace limber
