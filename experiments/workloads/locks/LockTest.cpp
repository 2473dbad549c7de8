// SPDX-License-Identifier: MIT
#include "locks/Lock.h"

#include <gmock/gmock.h>

#include <thread>

#include "base/Cpu.h"
#include "base/Options.h"
#include "base/TestInterrupter.h"
#include "locks/AqsLock.h"
#include "locks/CnaLock.h"
#include "locks/MalthusianLock.h"
#include "sync/Barrier.h"

namespace limber::load {
namespace {

using namespace std::chrono_literals;
using testing::ElementsAre;

unsigned twoSockets(unsigned thread) { return thread % 2; }

// The owner sleeps in the lock, so the others do arrive while it is held.
void expectExclusion(Lock& lock, unsigned threads) {
  constexpr unsigned kOps = 12;
  std::atomic<unsigned> inside = 0;
  std::atomic<unsigned> overlaps = 0;
  unsigned count = 0;
  Barrier start(threads, kFutexWait);
  runThreads(threads, [&](unsigned thread) {
    start.arriveAndWait();
    TestInterrupter interrupter;
    for (unsigned op = 0; op < kOps; ++op) {
      lock.acquire(thread);
      if (++inside != 1) ++overlaps;
      unsigned before = count;
      usleep(1);
      count = before + 1;
      --inside;
      lock.release(thread);
      if (op % 3 == thread % 3) usleep(100);
    }
  });
  EXPECT_EQ(overlaps, 0);
  EXPECT_EQ(count, threads * kOps);
}

// Thread 0 holds the lock while threads 1 to `waiters` queue up in turn. Returns the order in
// which they get it. A thread has reacted to an event once it has spun for a while after it.
std::vector<unsigned> serviceOrder(Lock& lock, unsigned waiters, bool slowOwners = false) {
  std::vector<unsigned> order;
  std::vector<std::optional<clockid_t>> waiting(waiters + 1);
  auto awaitSpinning = [&](unsigned thread) {
    if (!waiting[thread]) return;
    auto enough = readClock(*waiting[thread]) + 1ms;
    while (readClock(*waiting[thread]) < enough) usleep(200);
  };

  lock.acquire(0);
  Sequence started;
  std::vector<std::jthread> threads;
  for (unsigned thread = 1; thread <= waiters; ++thread) {
    threads.emplace_back([&, thread] {
      TestInterrupter interrupter;
      waiting[thread] = threadCpuClock();
      started.increment();
      lock.acquire(thread);
      waiting[thread].reset();
      order.push_back(thread);
      for (unsigned other = 1; slowOwners && other <= waiters; ++other) awaitSpinning(other);
      lock.release(thread);
    });
    started.waitWhile(thread - 1, kFutexWait);
    awaitSpinning(thread);
  }
  lock.release(0);
  threads.clear();
  return order;
}

TEST(LockTest, EveryKindExcludes) {
  for (const LockKind& kind : lockKinds()) {
    for (unsigned threads : {1, 4, 5}) {
      SCOPED_TRACE(testing::Message() << kind.name << ", " << threads << " threads");
      expectExclusion(*kind.make(threads), threads);
    }
  }
}

TEST(LockTest, ReorderingLocksExcludeOnTheirRarePaths) {
  MalthusianLock malthusian(6, 3);
  expectExclusion(malthusian, 6);
  CnaLock cna(6, twoSockets, 3);
  expectExclusion(cna, 6);
  AqsLock aqs(6, twoSockets);
  expectExclusion(aqs, 6);
}

TEST(LockTest, FairKindsServeInOrderOfArrival) {
  for (const char* name : {"array", "clh", "mcs", "partitioned-ticket", "ticket"}) {
    auto lock = named(lockKinds(), name, "lock").make(4);
    EXPECT_THAT(serviceOrder(*lock, 3), ElementsAre(1, 2, 3)) << name;
  }
}

TEST(LockTest, MalthusianCullsSurplusWaitersAndRecallsTheYoungest) {
  MalthusianLock lock(5, UINT_MAX);
  EXPECT_THAT(serviceOrder(lock, 4), ElementsAre(2, 4, 3, 1));
}

TEST(LockTest, MalthusianRecallsTheEldestForFairness) {
  MalthusianLock lock(5, 1);
  EXPECT_THAT(serviceOrder(lock, 4), ElementsAre(2, 1, 4, 3));
}

TEST(LockTest, CnaServesTheOwnersSocketFirst) {
  CnaLock lock(6, twoSockets, UINT_MAX);
  EXPECT_THAT(serviceOrder(lock, 5), ElementsAre(2, 4, 1, 3, 5));
}

TEST(LockTest, AqsGroupsWaitersBySocket) {
  AqsLock lock(6, twoSockets);
  EXPECT_THAT(serviceOrder(lock, 5, true), ElementsAre(1, 2, 4, 3, 5));
}

}  // namespace
}  // namespace limber::load
