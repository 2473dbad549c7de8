// SPDX-License-Identifier: MIT
#pragma once

#include <array>
#include <atomic>
#include <cstdint>

#include "base/Threads.h"
#include "locks/Lock.h"

namespace limber::load {

class CasLock : public Lock {
 public:
  void acquire(unsigned /*thread*/) override {
    int expected = 0;
    while (!held_.compare_exchange_weak(expected, 1, std::memory_order_acquire)) expected = 0;
  }
  void release(unsigned /*thread*/) override { held_.store(0, std::memory_order_release); }

 private:
  alignas(kCacheLine) std::atomic<int> held_{0};
};

class XchgLock : public Lock {
 public:
  void acquire(unsigned /*thread*/) override {
    while (held_.exchange(1, std::memory_order_acquire) != 0) {
    }
  }
  void release(unsigned /*thread*/) override { held_.store(0, std::memory_order_release); }

 private:
  alignas(kCacheLine) std::atomic<int> held_{0};
};

/// Dice's partitioned ticket lock: the number being served is spread over several cache lines.
class PartitionedTicketLock : public Lock {
 public:
  void acquire(unsigned /*thread*/) override {
    uint64_t ticket = next_++;
    const std::atomic<uint64_t>& grant = grantOf(ticket);
    while (grant.load(std::memory_order_acquire) != ticket) __builtin_ia32_pause();
    owner_ = ticket;
  }

  void release(unsigned /*thread*/) override {
    uint64_t successor = owner_ + 1;
    grantOf(successor).store(successor, std::memory_order_release);
  }

 private:
  struct alignas(kCacheLine) Partition {
    std::atomic<uint64_t> grant{0};
  };

  std::atomic<uint64_t>& grantOf(uint64_t ticket) {
    return partitions_[ticket % partitions_.size()].grant;
  }

  std::array<Partition, 4> partitions_;
  std::atomic<uint64_t> next_{0};
  uint64_t owner_ = 0;
};

}  // namespace limber::load
