// SPDX-License-Identifier: MIT
#pragma once

#include <memory>
#include <span>
#include <string_view>

namespace limber::load {

/// A spinlock for a fixed number of threads, each of which passes its own index. No waiter sleeps.
class Lock {
 public:
  Lock() = default;
  Lock(const Lock&) = delete;
  Lock& operator=(const Lock&) = delete;
  virtual ~Lock() = default;

  virtual void acquire(unsigned thread) = 0;
  virtual void release(unsigned thread) = 0;
};

struct LockKind {
  std::string_view name;
  std::unique_ptr<Lock> (*make)(unsigned threads);
};

std::span<const LockKind> lockKinds();

}  // namespace limber::load
