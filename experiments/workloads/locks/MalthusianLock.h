// SPDX-License-Identifier: MIT
#pragma once

#include <deque>
#include <random>

#include "locks/Lock.h"
#include "locks/WaiterQueue.h"

namespace limber::load {

/// Dice's MCSCR, in the form whose waiters only spin: an MCS lock that moves surplus waiters to a
/// passive list, so that few threads circulate.
class MalthusianLock : public Lock {
 public:
  /// On average one release in `fairnessPeriod` goes to the eldest passive waiter.
  explicit MalthusianLock(unsigned threads, unsigned fairnessPeriod = 1000)
      : queue_(threads), fairnessPeriod_(fairnessPeriod) {}

  void acquire(unsigned thread) override { queue_.joinAndWait(queue_.nodeOf(thread)); }
  void release(unsigned thread) override;

 private:
  struct Nothing {};
  using Node = WaiterQueue<Nothing>::Node;

  void grantToPassive(Node& owner, Node& passive);

  WaiterQueue<Nothing> queue_;
  unsigned fairnessPeriod_;
  // The lock itself protects these.
  std::deque<Node*> passive_;  // The eldest is at the back.
  std::minstd_rand random_;
};

}  // namespace limber::load
