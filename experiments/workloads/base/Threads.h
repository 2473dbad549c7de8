// SPDX-License-Identifier: MIT
#pragma once

#include <cstddef>
#include <functional>

namespace limber::load {

constexpr unsigned kMaxThreads = 1024;
constexpr size_t kCacheLine = 64;

/// Runs body(0) on the calling thread and body(1) to body(count - 1) on new ones, and joins them.
/// The body must not throw. If a thread cannot be created the process ends with status 1, because
/// those that are running would wait for it for ever.
void runThreads(unsigned count, const std::function<void(unsigned)>& body);

}  // namespace limber::load
