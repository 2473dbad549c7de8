// SPDX-License-Identifier: MIT
#pragma once

#include <random>

#include "locks/Lock.h"
#include "locks/WaiterQueue.h"

namespace limber::load {

/// Dice and Kogan's compact NUMA-aware lock: an MCS lock that prefers a successor on the owner's
/// socket, and keeps the waiters that it passes over in a secondary queue. That queue's ends are
/// members here; the paper hands them from node to node to keep the lock at one word.
class CnaLock : public Lock {
 public:
  /// On average one release in `fairnessPeriod` ignores sockets and serves the secondary queue.
  explicit CnaLock(unsigned threads, SocketFunction socketOf = currentSocket,
                   unsigned fairnessPeriod = 65536)
      : queue_(threads), socketOf_(socketOf), fairnessPeriod_(fairnessPeriod) {}

  void acquire(unsigned thread) override;
  void release(unsigned thread) override;

 private:
  struct Place {
    unsigned socket = 0;
  };
  using Node = WaiterQueue<Place>::Node;

  Node* findLocalSuccessor(Node* first, unsigned socket);

  WaiterQueue<Place> queue_;
  SocketFunction socketOf_;
  unsigned fairnessPeriod_;
  // The lock itself protects these.
  Node* secondaryHead_ = nullptr;
  Node* secondaryTail_ = nullptr;
  std::minstd_rand random_;
};

}  // namespace limber::load
