// SPDX-License-Identifier: MIT
#pragma once

#include <pthread.h>

#include <new>

#include "base/Threads.h"
#include "locks/ConcurrencyKit.h"
#include "locks/Lock.h"

namespace limber::load {

template <const CkAlgorithm& Algorithm>
class CkLock : public Lock {
 public:
  explicit CkLock(unsigned threads) : state_(ckCreate(threads)) {
    if (!state_) throw std::bad_alloc();
  }
  ~CkLock() override { ckDestroy(state_); }

  void acquire(unsigned thread) override { Algorithm.acquire(state_, thread); }
  void release(unsigned thread) override { Algorithm.release(state_, thread); }

 private:
  CkState* state_;
};

class PthreadLock : public Lock {
 public:
  PthreadLock() { pthread_spin_init(&lock_, PTHREAD_PROCESS_PRIVATE); }
  ~PthreadLock() override { pthread_spin_destroy(&lock_); }

  void acquire(unsigned /*thread*/) override { pthread_spin_lock(&lock_); }
  void release(unsigned /*thread*/) override { pthread_spin_unlock(&lock_); }

 private:
  alignas(kCacheLine) pthread_spinlock_t lock_{};
};

}  // namespace limber::load
