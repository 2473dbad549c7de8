// SPDX-License-Identifier: MIT
#pragma once

#include "locks/Lock.h"
#include "locks/WaiterQueue.h"

namespace limber::load {

/// The non-blocking ShflLock of Kashyap and others: a test-and-set lock with an MCS queue before
/// it, in which one waiter at a time, the shuffler, gathers the waiters of its socket behind it.
class AqsLock : public Lock {
 public:
  explicit AqsLock(unsigned threads, SocketFunction socketOf = currentSocket)
      : queue_(threads), socketOf_(socketOf) {}

  void acquire(unsigned thread) override;
  void release(unsigned /*thread*/) override { held_.store(false, std::memory_order_release); }

 private:
  struct Waiter {
    unsigned socket = 0;
    std::atomic<unsigned> batch{0};  // Its place in its group, or 0 if it is in none yet.
    std::atomic<bool> shuffler{false};
  };
  using Node = WaiterQueue<Waiter>::Node;

  bool tryLock();
  void shuffle(Node& shuffler, bool isFirst);

  WaiterQueue<Waiter> queue_;
  SocketFunction socketOf_;
  std::atomic<bool> held_{false};
  std::atomic<bool> noStealing_{false};
};

}  // namespace limber::load
