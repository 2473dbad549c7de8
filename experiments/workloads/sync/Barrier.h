// SPDX-License-Identifier: MIT
#pragma once

#include <atomic>

#include "sync/Sequence.h"

namespace limber::load {

/// A reusable, centralised barrier.
class Barrier {
 public:
  Barrier(unsigned threads, const Wait& wait) : threads_(threads), wait_(wait) {}

  void arriveAndWait() {
    uint32_t round = round_.value();
    if (++arrived_ < threads_) {
      round_.waitWhile(round, wait_);
      return;
    }
    arrived_ = 0;
    round_.increment();
  }

 private:
  Sequence round_;
  std::atomic<unsigned> arrived_{0};
  unsigned threads_;
  Wait wait_;
};

}  // namespace limber::load
