// SPDX-License-Identifier: MIT
#include "sync/Hold.h"

#include <pthread.h>

#include <thread>

#include "base/Cpu.h"

namespace limber::load {
namespace {

using namespace std::chrono_literals;
using Clock = std::chrono::steady_clock;

enum Role : unsigned { Holder, Waiter };

// A few dozen instructions lie between the waiter's announcement and its loop. This much CPU time
// leaves room for page faults among them, even under emulation.
constexpr auto kProofOfSpinning = 2ms;
constexpr auto kPollPeriod = 500us;

class Session {
 public:
  explicit Session(const Hold& setup) : setup_(setup) {}

  HoldResult run() {
    if (setup_.lock) setup_.lock->acquire(Holder);
    runThreads(2, [this](unsigned role) { role == Holder ? runHolder() : runWaiter(); });
    result_.handover = passedAt_ - releasedAt_;
    return result_;
  }

 private:
  void runWaiter() {
    pthread_setname_np(pthread_self(), "waiter");
    waiterClock_ = threadCpuClock();
    announced_.increment();
    if (setup_.lock) {
      setup_.lock->acquire(Waiter);
    } else {
      flag_.waitWhile(0, setup_.wait);
    }
    passedAt_ = Clock::now();
    passed_.increment();
    if (setup_.lock) setup_.lock->release(Waiter);
  }

  void runHolder() {
    announced_.waitWhile(0, kFutexWait);
    auto proof = readClock(waiterClock_) + kProofOfSpinning;
    while (!hasPassed() && !flag_.hasSleeper() && readClock(waiterClock_) < proof) {
      std::this_thread::sleep_for(kPollPeriod);
    }
    if (!hasPassed()) {
      setup_.onWaiting();
      if (setup_.duration) {
        sleepAndMeasure(*setup_.duration);
      } else {
        passed_.waitWhile(0, kFutexWait);
      }
    }
    result_.passedEarly = hasPassed();
    releasedAt_ = Clock::now();
    if (setup_.lock) {
      setup_.lock->release(Holder);
    } else {
      flag_.increment();
    }
  }

  void sleepAndMeasure(std::chrono::nanoseconds duration) {
    auto stealBefore = steal();
    auto start = Clock::now();
    auto cpuBefore = readClock(waiterClock_);
    std::this_thread::sleep_for(duration);
    result_.waiterCpu = readClock(waiterClock_) - cpuBefore;
    result_.held = Clock::now() - start;
    auto stealAfter = steal();
    if (stealBefore && stealAfter) result_.steal = *stealAfter - *stealBefore;
  }

  [[nodiscard]] bool hasPassed() const { return passed_.value() != 0; }

  [[nodiscard]] std::optional<std::chrono::nanoseconds> steal() const {
    return setup_.cpu ? stealTime(*setup_.cpu) : std::nullopt;
  }

  Sequence announced_;
  Sequence flag_;
  Sequence passed_;
  const Hold& setup_;
  clockid_t waiterClock_{};
  Clock::time_point releasedAt_;
  Clock::time_point passedAt_;
  HoldResult result_;
};

}  // namespace

HoldResult hold(const Hold& setup) { return Session(setup).run(); }

}  // namespace limber::load
