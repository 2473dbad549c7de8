// SPDX-License-Identifier: MIT
#include "run/Resize.h"

#include <gtest/gtest.h>

#include "base/Error.h"

namespace limber {
namespace {

using namespace std::chrono_literals;

constexpr Clock::time_point kStart{100s};

// Takes a second for each resize, and cannot have seven vCPUs.
struct FakeVm : Resizable {
  Clock::time_point now() const override { return time; }
  int online() const override { return vcpus; }

  bool awaitEnd(Clock::time_point deadline) override {
    time = std::max(time, std::min(deadline, end));
    return time >= end;
  }

  Clock::time_point resize(int count) override {
    if (count == vcpus) return kStart - 5s;
    time += 1s;
    if (count == 7) throw Error("no");
    vcpus = count;
    return time;
  }

  Clock::time_point time = kStart;
  Clock::time_point end = kStart + 10s;
  int vcpus = 4;
};

struct ResizeTest : testing::Test {
  void follow(const std::vector<ResizeStep>& steps) {
    followSchedule(vm, steps, kStart, results);
    markOvertaken(results, vm.end - kStart);
  }

  FakeVm vm;
  std::vector<ResizeResult> results;
};

TEST_F(ResizeTest, RecordsWhenEachStepReallyBegan) {
  follow({{2s, 8}, {2500ms, 2}, {6s, 2}});
  ASSERT_EQ(results.size(), 3);
  EXPECT_EQ(results[0].began, 2s);
  EXPECT_EQ(results[1].at, 2500ms);
  EXPECT_EQ(results[1].began, 3s);
  EXPECT_EQ(results[1].seconds, 1s);
  EXPECT_EQ(results[2].seconds, 0s);
  for (const ResizeResult& result : results) {
    EXPECT_EQ(result.online, result.requested);
    EXPECT_FALSE(result.overtaken);
    EXPECT_EQ(result.error, "");
  }
}

TEST_F(ResizeTest, CompletesTheStepThatTheEndOvertakesAndBeginsNoOther) {
  follow({{9500ms, 8}, {9600ms, 2}, {1h, 1}});
  EXPECT_EQ(results[0].online, 8);
  EXPECT_TRUE(results[0].overtaken);
  EXPECT_EQ(results[1].began, std::nullopt);
  EXPECT_EQ(results[1].requested, 2);
  EXPECT_EQ(results[1].online, 8);
  EXPECT_TRUE(results[2].overtaken);
  EXPECT_EQ(vm.time, kStart + 10500ms);
}

TEST_F(ResizeTest, AccountsForEveryStepAfterAFailure) {
  EXPECT_THROW(follow({{1s, 2}, {2s, 7}, {3s, 1}}), Error);
  ASSERT_EQ(results.size(), 3);
  EXPECT_EQ(results[0].error, "");
  EXPECT_EQ(results[1].error, "no");
  EXPECT_EQ(results[1].online, 2);
  EXPECT_EQ(results[2].began, std::nullopt);
  EXPECT_NE(results[2].error, "");
}

}  // namespace
}  // namespace limber
