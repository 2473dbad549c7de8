// SPDX-License-Identifier: MIT
#include "sync/Channel.h"

#include <array>

#include "locks/Lock.h"
#include "sync/Sequence.h"

namespace limber::load {
namespace {

class FlagChannel : public Channel {
 public:
  explicit FlagChannel(const Wait& wait) : wait_(wait) {}

  void send(uint64_t item) override {
    received_.waitWhile(sent_.value() - 1, wait_);
    item_ = item;
    sent_.increment();
  }

  uint64_t receive() override {
    sent_.waitWhile(received_.value(), wait_);
    uint64_t item = item_;
    received_.increment();
    return item;
  }

 private:
  Sequence sent_;
  Sequence received_;
  uint64_t item_ = 0;
  Wait wait_;
};

// Both ends go hand over hand around a ring of three locks, the sender in front. Each always
// holds one, so neither can overtake the other, even with a lock that is not fair.
class LockChannel : public Channel {
 public:
  explicit LockChannel(const LockKind& kind) {
    for (Slot& slot : slots_) slot.lock = kind.make(2);
  }

  void open(End end) override { held(end).lock->acquire(end); }
  void close(End end) override { held(end).lock->release(end); }

  void send(uint64_t item) override {
    held(Sender).item = item;
    step(Sender);
  }

  uint64_t receive() override {
    step(Receiver);
    return held(Receiver).item;
  }

 private:
  struct Slot {
    std::unique_ptr<Lock> lock;
    uint64_t item = 0;
  };

  Slot& held(End end) { return slots_[positions_[end]]; }

  void step(End end) {
    Slot& left = held(end);
    positions_[end] = (positions_[end] + 1) % slots_.size();
    held(end).lock->acquire(end);
    left.lock->release(end);
  }

  std::array<Slot, 3> slots_;
  std::array<size_t, 2> positions_{1, 0};
};

}  // namespace

ChannelKind readChannelKind(Options& options) {
  options.requireOneOf("--wait", "--lock");
  if (options.has("--wait")) {
    Wait wait = readWait(options);
    return {"wait", wait.name, [wait] { return std::make_unique<FlagChannel>(wait); }};
  }
  LockKind kind = named(lockKinds(), options.text("--lock"), "--lock");
  return {"lock", kind.name, [kind] { return std::make_unique<LockChannel>(kind); }};
}

}  // namespace limber::load
