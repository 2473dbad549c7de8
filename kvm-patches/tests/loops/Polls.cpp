// SPDX-License-Identifier: MIT
// Waits that read memory, or try a lock, as fast as they can.
#include <pthread.h>

#include <atomic>

#include "loops/Loop.h"

namespace limber::loops {
namespace {

[[gnu::noinline]] bool isSet(const volatile int* flag) { return *flag != 0; }

[[gnu::noinline]] bool tryLock(volatile int* lock) {
  return __sync_bool_compare_and_swap(lock, 0, 1);
}

// clang-format off
LOOP(kCertainWait, Plain) { while (!shared.flag) {} }
LOOP(kCertainWait, Pause) { while (!shared.flag) pause(); }
LOOP(kCertainWait, Fence) { while (!shared.flag) __sync_synchronize(); }
LOOP(kCertainWait, Call) { while (!isSet(&shared.flag)) {} }
LOOP(kCertainWait, Plt) { while (!isSetInLibrary(&shared.flag)) {} }
LOOP(kCertainWait, FunctionPointer) { while (!opaque(&isSet)(&shared.flag)) {} }
LOOP(kCertainWait, OneFunctionTwice) { while (!isSet(&shared.flag) && isSet(&shared.lock)) {} }
LOOP(kCertainWait, Exchange) { while (__sync_lock_test_and_set(&shared.lock, 1)) {} }
LOOP(kCertainWait, CompareAndSwap) { while (!__sync_bool_compare_and_swap(&shared.lock, 0, 1)) {} }
LOOP(kCertainWait, BitTestAndSet) { while (__sync_fetch_and_or(&shared.lock, 1) & 1) {} }
LOOP(kCertainWait, AddZero) { while (__sync_fetch_and_add(&shared.lock, opaque(0))) {} }
LOOP(kCertainWait, TryLock) { while (!tryLock(&shared.lock)) {} }
LOOP(kCertainWait, TestThenTry) { while (shared.lock || !tryLock(&shared.lock)) pause(); }
LOOP(kCertainWait, RingIsFull) { while (((shared.flag + 1) & 63) == shared.lock) {} }
LOOP(kWait, Count) { for (uint64_t spins = 0; !shared.flag; spins = opaque(spins + 1)) {} }
LOOP(kWait, CountDown) { for (int left = 1 << 30; left > 0 && !shared.flag; --left) pause(); }
LOOP(kWait, CountInMemory) { while (!shared.flag) shared.counter = shared.counter + 1; }
LOOP(kWait, CountTries) { for (int i = 0; i < 1 << 30 && !tryLock(&shared.lock); ++i) {} }
// clang-format on

LOOP(kCertainWait, StdAtomic) {
  std::atomic<bool> ready{false};
  while (!opaque(&ready)->load(std::memory_order_acquire)) {
  }
}

LOOP(kCertainWait, Ticket) {
  int mine = __sync_add_and_fetch(&shared.lock, 1 << 16) >> 16;
  while ((shared.lock & 0xffff) != mine + 1) pause();
}

LOOP(kCertainWait, QueueNodeOnTheStack) {
  volatile int locked = 1;
  opaque(&locked);
  while (locked) pause();
}

LOOP(kCertainWait, SequenceLock) {
  while (true) {
    int before = shared.lock;
    uint64_t value = shared.counter;
    if (before % 2 == 0 && before == shared.lock && opaque(value) == 0) return;
  }
}

LOOP(kCertainWait, AnyOfSeveral) {
  for (int count = opaque(6);;) {
    for (int i = 0; i < count; ++i) {
      if (shared.slots[i].value) return;
    }
  }
}

LOOP(kCertainWait, SumOfSeveral) {
  shared.slots[1].value = 1;
  shared.slots[2].value = 1;
  for (int count = opaque(4), arrived = 0; arrived < count;) {
    arrived = 0;
    for (int i = 0; i < count; ++i) arrived += shared.slots[i].value;
  }
}

LOOP(kCertainWait, Bakery) {
  shared.slots[2].value = 3;
  for (int me = opaque(4), mine = opaque(7), other = 0; other < 6; ++other) {
    while (shared.flag) {
    }
    const volatile int& theirs = shared.slots[other].value;
    while (theirs != 0 && (theirs < mine || (theirs == mine && other < me))) {
    }
  }
}

LOOP(kWait, NestedBounded) {
  for (int round = 0; round < 1 << 30; ++round) {
    for (int i = opaque(0); i < 10; ++i) {
      if (shared.flag) return;
    }
    if (!shared.lock) return;
  }
}

LOOP(kWait, CheckNowAndThen) {
  for (unsigned spins = 1; !shared.flag; ++spins) {
    if (spins % 8 == 0 && !isSet(&shared.lock)) return;
  }
}

LOOP(kCertainWait, PthreadSpinLock) {
  pthread_spinlock_t lock;
  pthread_spin_init(&lock, PTHREAD_PROCESS_PRIVATE);
  pthread_spin_lock(&lock);
  pthread_spin_lock(&lock);
}

LOOP(kCertainWait, PthreadSpinTryLock) {
  pthread_spinlock_t lock;
  pthread_spin_init(&lock, PTHREAD_PROCESS_PRIVATE);
  pthread_spin_lock(&lock);
  while (pthread_spin_trylock(&lock) != 0) {
  }
}

LOOP(kCertainWait, PthreadMutexTryLock) {
  pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
  pthread_mutex_lock(&mutex);
  while (pthread_mutex_trylock(&mutex) != 0) {
  }
}

// What follows is the way of kernels that guard against speculation.

[[gnu::naked]] bool isSetWithReturnThunk(const volatile int* /*flag*/) {
  asm("cmpl $0, (%rdi); setne %al; call 1f; int3; 1: lea 8(%rsp), %rsp; ret");
}

[[gnu::naked]] bool retpoline(const volatile int* /*flag*/, bool (*)(const volatile int*)) {
  asm("call 1f; int3; 1: mov %rsi, (%rsp); ret");
}

LOOP(kWait, ReturnThunk) {
  while (!isSetWithReturnThunk(&shared.flag)) {
  }
}

LOOP(kWait, Retpoline) {
  while (!retpoline(&shared.flag, isSet)) {
  }
}

LOOP(kWait, PreemptibleTryLock) {
  static thread_local volatile int preemptCount;
  while (true) {
    preemptCount = preemptCount + 1;
    if (tryLock(&shared.lock)) return;
    preemptCount = preemptCount - 1;
    pause();
  }
}

}  // namespace
}  // namespace limber::loops
