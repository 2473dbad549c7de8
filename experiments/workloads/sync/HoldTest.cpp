// SPDX-License-Identifier: MIT
#include "sync/Hold.h"

#include <gtest/gtest.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>

namespace limber::load {
namespace {

using namespace std::chrono_literals;

// The scheduler's letter for the waiting thread: R is runnable, S asleep.
char waiterState() {
  for (const auto& task : std::filesystem::directory_iterator("/proc/self/task")) {
    std::string name;
    std::string stat;
    std::getline(std::ifstream(task.path() / "comm"), name);
    std::getline(std::ifstream(task.path() / "stat"), stat);
    if (name == "waiter" && !stat.empty()) return stat.at(stat.rfind(')') + 2);
  }
  return '?';
}

char stateWhenWaiting(Hold setup) {
  char state = '?';
  setup.duration = 1ms;
  setup.onWaiting = [&] { state = waiterState(); };
  // A joined thread stays listed for a moment.
  while (waiterState() != '?') usleep(100);
  HoldResult result = hold(setup);
  EXPECT_FALSE(result.passedEarly);
  EXPECT_GE(result.held, 1ms);
  return state;
}

TEST(HoldTest, TheWaiterOfEveryLockSpins) {
  for (const LockKind& kind : lockKinds()) {
    EXPECT_EQ(stateWhenWaiting({.lock = kind.make(2).get()}), 'R') << kind.name;
  }
}

TEST(HoldTest, OnlyTheFutexWaiterSleeps) {
  for (const Wait& wait : waitKinds()) {
    EXPECT_EQ(stateWhenWaiting({.wait = wait}), wait.name == "futex" ? 'S' : 'R') << wait.name;
  }
}

TEST(HoldTest, TheCountingWaiterSleepsAtItsBound) {
  EXPECT_EQ(stateWhenWaiting({.wait = {"count", WaitKind::Count, 10}}), 'S');
}

TEST(HoldTest, ReportsALockThatDoesNotHold) {
  struct OpenLock : Lock {
    void acquire(unsigned /*thread*/) override {}
    void release(unsigned /*thread*/) override {}
  } lock;
  EXPECT_TRUE(hold({.lock = &lock}).passedEarly);
}

}  // namespace
}  // namespace limber::load
