// SPDX-License-Identifier: MIT
#pragma once

#include <sched.h>

#include <atomic>
#include <vector>

#include "base/Threads.h"

namespace limber::load {

/// The NUMA node that the calling thread runs on; tests pretend to have several.
using SocketFunction = unsigned (*)(unsigned thread);

inline unsigned currentSocket(unsigned /*thread*/) {
  unsigned socket = 0;
  getcpu(nullptr, &socket);
  return socket;
}

/// The MCS queue, which the Malthusian, CNA and AQS locks each reorder in their own way.
template <typename Extra>
class WaiterQueue {
 public:
  struct alignas(kCacheLine) Node : Extra {
    std::atomic<Node*> next{nullptr};
    std::atomic<bool> granted{false};
  };

  explicit WaiterQueue(unsigned threads) : nodes_(threads) {}

  Node& nodeOf(unsigned thread) { return nodes_[thread]; }
  [[nodiscard]] bool isLast(const Node* node) const { return tail_ == node; }

  /// Appends the node, and returns whether another is ahead of it.
  bool join(Node& node) {
    node.next = nullptr;
    node.granted = false;
    Node* predecessor = tail_.exchange(&node);
    if (predecessor) predecessor->next = &node;
    return predecessor != nullptr;
  }

  /// Appends the node and spins until it is the first.
  void joinAndWait(Node& node) {
    if (!join(node)) return;
    while (!node.granted) __builtin_ia32_pause();
  }

  /// The node after the first one. If there is none, returns null and makes `newTail` the last
  /// node, where null empties the queue.
  Node* successorOrReplace(Node& first, Node* newTail) {
    Node* expected = &first;
    if (!first.next && tail_.compare_exchange_strong(expected, newTail)) return nullptr;
    while (!first.next) __builtin_ia32_pause();
    return first.next;
  }

 private:
  std::vector<Node> nodes_;
  alignas(kCacheLine) std::atomic<Node*> tail_{nullptr};
};

}  // namespace limber::load
