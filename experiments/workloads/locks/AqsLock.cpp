// SPDX-License-Identifier: MIT
#include "locks/AqsLock.h"

namespace limber::load {
namespace {

// Bounds a group, so that other sockets do not starve.
constexpr unsigned kMaxBatch = 1024;

}  // namespace

bool AqsLock::tryLock() {
  bool expected = false;
  return !held_ && held_.compare_exchange_strong(expected, true);
}

void AqsLock::acquire(unsigned thread) {
  if (!noStealing_ && tryLock()) return;

  Node& node = queue_.nodeOf(thread);
  node.socket = socketOf_(thread);
  node.batch = 0;
  node.shuffler = false;
  if (queue_.join(node)) {
    while (!node.granted) {
      if (node.shuffler) shuffle(node, false);
      __builtin_ia32_pause();
    }
  } else {
    noStealing_ = true;
  }

  do {
    if (node.batch == 0 || node.shuffler) shuffle(node, true);
    while (held_) __builtin_ia32_pause();
  } while (!tryLock());

  if (Node* successor = queue_.successorOrReplace(node, nullptr)) {
    successor->granted = true;
  } else {
    noStealing_ = false;
  }
}

void AqsLock::shuffle(Node& shuffler, bool isFirst) {
  if (shuffler.batch == 0) shuffler.batch = 1;
  shuffler.shuffler = false;
  unsigned batch = shuffler.batch;
  if (batch >= kMaxBatch) return;

  Node* groupEnd = &shuffler;
  Node* previous = &shuffler;
  // Nodes without a successor stay where they are: a new waiter may be about to write to them.
  for (Node* current; (current = previous->next) && !queue_.isLast(current);) {
    if (current->socket != shuffler.socket) {
      previous = current;
    } else if (previous == groupEnd) {
      current->batch = ++batch;
      groupEnd = previous = current;
    } else {
      Node* following = current->next;
      if (!following) break;
      current->batch = ++batch;
      previous->next = following;
      current->next = groupEnd->next.load();
      groupEnd->next = current;
      groupEnd = current;
    }
    bool turnHasCome = isFirst ? !held_ : shuffler.granted.load();
    if (turnHasCome) break;
  }
  groupEnd->shuffler = true;
}

}  // namespace limber::load
