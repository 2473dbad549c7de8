// SPDX-License-Identifier: MIT
#include <sched.h>

#include "base/Background.h"
#include "base/Cpu.h"
#include "commands/Commands.h"
#include "sync/Hold.h"

namespace limber::load {

Report runHold(Options& options, WorkFunction /*doWork*/) {
  Report report("hold");
  Hold setup;
  std::unique_ptr<Lock> lock;
  options.requireOneOf("--wait", "--lock");
  if (options.has("--wait")) {
    setup.wait = readWait(options);
    report.add("wait", setup.wait.name);
  } else {
    LockKind kind = named(lockKinds(), options.text("--lock"), "--lock");
    lock = kind.make(2);
    setup.lock = lock.get();
    report.add("lock", kind.name);
  }
  if (options.has("--cpu")) setup.cpu = options.number("--cpu", 0, CPU_SETSIZE - 1);
  setup.duration = options.duration("--for");
  bool background = options.flag("--background");
  options.finish();

  if (setup.cpu) {
    if (!pinToCpu(*setup.cpu)) {
      throw UsageError("--cpu: CPU " + std::to_string(*setup.cpu) +
                       " is absent, offline or outside this process's cpuset");
    }
    report.add("cpu", *setup.cpu);
  }

  if (background) {
    return report.add("pid", startInBackground([&](const ReadyFunction& ready) {
                        setup.onWaiting = ready;
                        return hold(setup).passedEarly ? 1 : 0;
                      }));
  }
  HoldResult result = hold(setup);
  report.add("held_seconds", result.held).add("waiter_cpu_seconds", result.waiterCpu);
  if (result.steal) report.add("steal_seconds", *result.steal);
  return report.add("handover_seconds", result.handover)
      .check("passed_early", result.passedEarly, 0);
}

}  // namespace limber::load
