// SPDX-License-Identifier: MIT
#include "sync/Barrier.h"

#include "base/TestInterrupter.h"

namespace limber::load {
namespace {

TEST(BarrierTest, NobodyPassesBeforeAllHaveArrived) {
  constexpr unsigned kThreads = 3;
  for (const Wait& wait : waitKinds()) {
    Barrier barrier(kThreads, wait);
    std::atomic<unsigned> arrivals = 0;
    runThreads(kThreads, [&](unsigned thread) {
      TestInterrupter interrupter;
      for (unsigned round = 1; round <= 20; ++round) {
        if (round % kThreads == thread) usleep(50);
        ++arrivals;
        barrier.arriveAndWait();
        EXPECT_GE(arrivals, round * kThreads) << wait.name;
      }
    });
  }
}

}  // namespace
}  // namespace limber::load
