// SPDX-License-Identifier: MIT
#pragma once

#include <gtest/gtest.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <ctime>

namespace limber::load {

/// For tests: while this lives, its thread takes short naps at arbitrary instructions. Threads then
/// interleave finely even on one core, and a spinner does not use up whole time slices.
class TestInterrupter {
 public:
  TestInterrupter() {
    std::signal(SIGALRM, nap);
    sigevent event{};
    event.sigev_notify = SIGEV_THREAD_ID;
    event.sigev_signo = SIGALRM;
    event._sigev_un._tid = gettid();
    EXPECT_EQ(timer_create(CLOCK_MONOTONIC, &event, &timer), 0);
    armed = true;
    arm();
  }
  TestInterrupter(const TestInterrupter&) = delete;
  TestInterrupter& operator=(const TestInterrupter&) = delete;
  ~TestInterrupter() {
    armed = false;
    timer_delete(timer);
  }

 private:
  // One shot at a time, so that the thread runs between naps however long they take.
  static void arm() {
    itimerspec once{{}, {0, 50'000}};
    timer_settime(timer, 0, &once, nullptr);
  }

  static void nap(int /*signal*/) {
    int error = errno;
    timespec moment{0, 1000};
    nanosleep(&moment, nullptr);
    if (armed) arm();
    errno = error;
  }

  static inline thread_local timer_t timer;
  static inline thread_local volatile std::sig_atomic_t armed;
};

}  // namespace limber::load
