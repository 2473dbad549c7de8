// SPDX-License-Identifier: MIT
#include "base/Threads.h"

#include <pthread.h>

#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <vector>

namespace limber::load {
namespace {

// Small, so that a guest with little memory can start kMaxThreads.
constexpr size_t kStackSize = size_t{256} * 1024;

// Not std::thread: it frees memory on the new thread, for which malloc maps a whole arena.
struct Thread {
  const std::function<void(unsigned)>* body;
  unsigned index;
  pthread_t handle;
};

void* enter(void* argument) {
  const auto* thread = static_cast<const Thread*>(argument);
  (*thread->body)(thread->index);
  return nullptr;
}

}  // namespace

void runThreads(unsigned count, const std::function<void(unsigned)>& body) {
  std::vector<Thread> threads(count);
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, kStackSize);
  for (unsigned i = 1; i < count; ++i) {
    threads[i] = {&body, i, {}};
    if (int error = pthread_create(&threads[i].handle, &attributes, enter, &threads[i])) {
      std::fprintf(stderr, "limber-load: cannot start thread %u of %u: %s\n", i + 1, count,
                   std::strerror(error));
      std::_Exit(1);
    }
  }
  pthread_attr_destroy(&attributes);
  body(0);
  for (unsigned i = 1; i < count; ++i) pthread_join(threads[i].handle, nullptr);
}

}  // namespace limber::load
