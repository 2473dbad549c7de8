// SPDX-License-Identifier: MIT
#include "locks/CnaLock.h"

#include <utility>

namespace limber::load {

void CnaLock::acquire(unsigned thread) {
  Node& node = queue_.nodeOf(thread);
  node.socket = socketOf_(thread);
  queue_.joinAndWait(node);
}

void CnaLock::release(unsigned thread) {
  Node& owner = queue_.nodeOf(thread);
  // Once the main queue is empty the lock may have another owner, so members are read before.
  bool hasSecondary = secondaryHead_ != nullptr;
  Node* successor = queue_.successorOrReplace(owner, secondaryTail_);
  if (successor && random_() % fairnessPeriod_ != 0) {
    if (Node* local = findLocalSuccessor(successor, owner.socket)) {
      local->granted = true;
      return;
    }
  }
  if (hasSecondary) {
    if (successor) secondaryTail_->next = successor;
    secondaryTail_ = nullptr;
    successor = std::exchange(secondaryHead_, nullptr);
  }
  if (successor) successor->granted = true;
}

// Moves the waiters ahead of the one that it finds to the end of the secondary queue.
CnaLock::Node* CnaLock::findLocalSuccessor(Node* first, unsigned socket) {
  Node* lastSkipped = nullptr;
  Node* local = first;
  while (local && local->socket != socket) lastSkipped = std::exchange(local, local->next);
  if (!local || !lastSkipped) return local;

  lastSkipped->next = nullptr;
  if (secondaryTail_) {
    secondaryTail_->next = first;
  } else {
    secondaryHead_ = first;
  }
  secondaryTail_ = lastSkipped;
  return local;
}

}  // namespace limber::load
