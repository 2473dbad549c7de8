// SPDX-License-Identifier: MIT
#include "locks/MalthusianLock.h"

namespace limber::load {

void MalthusianLock::release(unsigned thread) {
  Node& owner = queue_.nodeOf(thread);
  if (!passive_.empty() && random_() % fairnessPeriod_ == 0) {
    Node* eldest = passive_.back();
    passive_.pop_back();
    grantToPassive(owner, *eldest);
  } else if (!passive_.empty() && !owner.next) {
    Node* youngest = passive_.front();
    passive_.pop_front();
    grantToPassive(owner, *youngest);
  } else if (Node* successor = queue_.successorOrReplace(owner, nullptr)) {
    // One waiter is enough to keep the lock busy, so one that has another behind it is surplus.
    if (Node* second = successor->next) {
      passive_.push_front(successor);
      successor = second;
    }
    successor->granted = true;
  }
}

void MalthusianLock::grantToPassive(Node& owner, Node& passive) {
  passive.next = nullptr;
  if (Node* successor = queue_.successorOrReplace(owner, &passive)) passive.next = successor;
  passive.granted = true;
}

}  // namespace limber::load
