// SPDX-License-Identifier: MIT
// The classifier on code that was not written for these tests: libgomp's and limber-load's.
#include <dlfcn.h>
#include <gtest/gtest.h>
#include <semaphore.h>

#include <cstdlib>
#include <thread>

#include "kernels/Kernel.h"
#include "locks/Lock.h"
#include "native/Stepper.h"
#include "native/Survey.h"
#include "sync/Sequence.h"

namespace limber {
namespace {

TEST(ProgramsTest, CatchesEveryLock) {
  static std::unique_ptr<load::Lock> lock;
  for (const load::LockKind& kind : load::lockKinds()) {
    lock = kind.make(2);
    lock->acquire(0);
    EXPECT_EQ(mistakes(survey([] { lock->acquire(1); }, 1000), isWait), "") << kind.name;
  }
}

TEST(ProgramsTest, CatchesEveryWayToSpinAtABarrier) {
  static load::Sequence sequence;
  static load::Wait wait;
  auto spin = [] { sequence.waitWhile(0, wait); };
  for (const load::Wait& kind : load::waitKinds()) {
    wait = kind;
    if (kind.kind == load::WaitKind::Clock) {
      EXPECT_EQ(systemClockMistakes(spin, isWait), "");
    } else if (kind.kind != load::WaitKind::Futex) {
      EXPECT_EQ(mistakes(survey(spin, 1000), isWait), "") << kind.name;
    }
  }
}

TEST(ProgramsTest, SparesEveryComputation) {
  static std::unique_ptr<load::Kernel> kernel;
  auto compute = [] {
    for (uint64_t pass = 0; pass < 1000; ++pass) kernel->run(pass);
  };
  for (const load::KernelKind& kind : load::kernelKinds()) {
    kernel = kind.make(load::advance);
    EXPECT_EQ(mistakes(survey(compute, 3000), isWork), "") << kind.name;
  }
}

struct Team {
  std::thread::id leader = std::this_thread::get_id();
  void (*barrier)() = nullptr;
  sem_t surveyed{};
  std::vector<Opinion> opinions;
};

// One thread stays away from the barrier until the other has been surveyed there.
void meet(void* argument) {
  Team& team = *static_cast<Team*>(argument);
  if (std::this_thread::get_id() != team.leader) {
    sem_wait(&team.surveyed);
    team.barrier();
    return;
  }
  team.opinions.reserve(200);
  int steps = 0;
  singleStep(team.barrier, [&](const bwd_sample& sample) {
    if (++steps > 400) team.opinions.push_back(classify(sample));
    if (team.opinions.size() < 200) return Next::kStep;
    sem_post(&team.surveyed);
    return Next::kFinish;
  });
}

TEST(ProgramsTest, CatchesLibgompsBarrier) {
  // libgomp reads these when it is loaded. On a single CPU it then still spins 1000 times.
  setenv("OMP_WAIT_POLICY", "active", 1);
  for (const char* name : {"GOMP_SPINCOUNT", "OMP_DYNAMIC", "OMP_THREAD_LIMIT"}) unsetenv(name);
  void* library = dlopen("libgomp.so.1", RTLD_NOW);
  ASSERT_NE(library, nullptr) << dlerror();
  using Parallel = void (*)(void (*)(void*), void*, unsigned threads, unsigned flags);

  Team team;
  team.barrier = reinterpret_cast<void (*)()>(dlsym(library, "GOMP_barrier"));
  sem_init(&team.surveyed, 0, 0);
  reinterpret_cast<Parallel>(dlsym(library, "GOMP_parallel"))(meet, &team, 2, 0);
  EXPECT_EQ(mistakes(team.opinions, isWait), "");
}

}  // namespace
}  // namespace limber
