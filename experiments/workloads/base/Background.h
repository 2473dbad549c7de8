// SPDX-License-Identifier: MIT
#pragma once

#include <sys/types.h>

#include <functional>

namespace limber::load {

using ReadyFunction = std::function<void()>;

/// Runs the job in a child process, which exits with what the job returns. Returns the child's id
/// once the job has called `ready`, and throws if it ends before. The child stays in the caller's
/// process group, but `ready` gives up its standard streams, so that whoever reads them sees
/// their end. The caller must have no other threads.
pid_t startInBackground(const std::function<int(const ReadyFunction& ready)>& job);

}  // namespace limber::load
