// SPDX-License-Identifier: MIT
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string_view>

#include "base/Work.h"

namespace limber::load {

/// One thread's computation, which never waits. It is done in passes of equal cost.
class Kernel {
 public:
  virtual ~Kernel() = default;

  /// Passes are numbered from 0 and run in order.
  virtual uint64_t run(uint64_t pass) = 0;
  /// What run() must return, found with next to no work.
  [[nodiscard]] virtual uint64_t expected(uint64_t pass) const = 0;
};

struct KernelKind {
  std::string_view name;
  /// The passes that take about 200 ms in the lab at dilation 10.
  uint64_t defaultPasses;
  std::unique_ptr<Kernel> (*make)(WorkFunction doWork);
};

std::span<const KernelKind> kernelKinds();

}  // namespace limber::load
