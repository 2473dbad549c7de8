// SPDX-License-Identifier: MIT
#include <gtest/gtest.h>

#include "Detector.h"

namespace {

constexpr u64 kMicrosecond = 1000;
constexpr u64 kPeriod = 100 * kMicrosecond;

class PaceTest : public testing::Test {
 protected:
  struct Cost {
    u64 spun = 0;
    u64 samples = 0;
  };

  // The vCPU computes for so long, then spins at `site` until it is caught, and is released.
  Cost round(u64 work, u64 site = 1) {
    Cost cost{.spun = 0, .samples = 1};
    u64 ran = interval_;
    for (; ran < work; ran += interval_, ++cost.samples)
      interval_ = bwd_pace_busy(&pace_, interval_);
    interval_ = bwd_pace_waited(&pace_, interval_, site, BWD_RELEASED);
    cost.spun = ran - work;
    return cost;
  }

  Cost meanOnceSettled(std::initializer_list<u64> phases) {
    constexpr u64 kRounds = 100;
    Cost total;
    for (u64 i = 0; i < 2 * kRounds; ++i) {
      if (i == kRounds) total = {};
      u64 site = 0;
      for (u64 work : phases) {
        Cost cost = round(work, ++site);
        total.spun += cost.spun;
        total.samples += cost.samples;
      }
    }
    return {total.spun / kRounds, (total.samples + kRounds - 1) / kRounds};
  }

  bwd_pace pace_{};
  u64 interval_ = bwd_pace_init(&pace_, kPeriod);
};

TEST_F(PaceTest, BacksOffFromThePeriodWhileAVcpuComputes) {
  EXPECT_EQ(interval_, kPeriod);
  for (int i = 0; i < 12; ++i) {
    u64 next = bwd_pace_busy(&pace_, interval_);
    EXPECT_GE(next, interval_);
    interval_ = next;
  }
  EXPECT_EQ(interval_, 32 * kPeriod);
}

TEST_F(PaceTest, AFirstSpinWastesAtMostHalfOfWhatWentBefore) {
  for (u64 work = kMicrosecond; work < 1000 * kPeriod; work += work / 3) {
    interval_ = bwd_pace_init(&pace_, kPeriod);
    EXPECT_LE(round(work).spun, std::clamp(work / 2, kPeriod, 32 * kPeriod)) << work;
  }
}

TEST_F(PaceTest, LearnsARhythm) {
  for (u64 work : {160 * kMicrosecond, 2000 * kMicrosecond, 40 * kMicrosecond}) {
    Cost cost = meanOnceSettled({work});
    EXPECT_LE(cost.spun, std::max(kPeriod / 4, work / 8)) << work;
    EXPECT_LE(cost.samples, 2) << work;
  }
}

TEST_F(PaceTest, LearnsEachSiteSeparately) {
  Cost cost = meanOnceSettled({50 * kMicrosecond, 1000 * kMicrosecond, 300 * kMicrosecond});
  EXPECT_LE(cost.spun, 1350 * kMicrosecond / 8);
  EXPECT_LE(cost.samples, 6);
}

TEST_F(PaceTest, OneLongStretchDoesNotHideShortOnes) {
  meanOnceSettled({kPeriod});
  round(500 * kPeriod);
  EXPECT_LE(round(kPeriod).spun, 2 * kPeriod);
}

TEST_F(PaceTest, LooksAgainSoonAtAVcpuThatStillWaits) {
  meanOnceSettled({20 * kPeriod});
  EXPECT_EQ(bwd_pace_waited(&pace_, interval_, 1, BWD_STILL_WAITING), kPeriod / 4);
}

TEST_F(PaceTest, KeepsTheRhythmWhenAWaitEndsInTheGuest) {
  meanOnceSettled({20 * kPeriod});
  interval_ = bwd_pace_waited(&pace_, interval_, 1, BWD_STILL_WAITING);
  EXPECT_NEAR(bwd_pace_busy(&pace_, interval_), 20 * kPeriod, 4 * kPeriod);
}

TEST_F(PaceTest, StaysWithinBoundsAtAnyPeriodAndWithManySites) {
  for (u64 period : {10 * kMicrosecond, kPeriod, 1'000'000 * kMicrosecond}) {
    interval_ = bwd_pace_init(&pace_, period);
    for (u64 i = 0; i < 1000; ++i) {
      round(i * i % 97 * period * (i % 3), i / 50 % 2 == 0 ? i % 11 : 0);
      ASSERT_GE(interval_, 10 * kMicrosecond);
      ASSERT_LE(interval_, 32 * period);
    }
  }
}

TEST(GraceTest, AMisjudgedVcpuKeepsAboutHalfItsShare) {
  constexpr u64 kAway = 12'000 * kMicrosecond;
  for (unsigned tasks : {2, 3, 4, 6}) {
    u64 grace = bwd_pace_grace(kAway, tasks);
    EXPECT_EQ((kAway + grace) / grace, 2 * tasks + 1);
  }
}

TEST(GraceTest, IsBounded) {
  EXPECT_EQ(bwd_pace_grace(~u64{0}, 0), 16'000 * kMicrosecond);
  EXPECT_EQ(bwd_pace_grace(0, 2), 0);
}

}  // namespace
