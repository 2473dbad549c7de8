// SPDX-License-Identifier: MIT
#include "lab/KernelLog.h"

#include <gtest/gtest.h>

namespace limber {
namespace {

TEST(KernelLog, NamesEachKindOfFault) {
  const std::vector<std::pair<std::string, std::string>> reports{
      {"Kernel panic - not syncing: sysrq triggered crash", "panic"},
      {"Oops: int3: 0000 [#1] SMP", "oops"},
      {"BUG: kernel NULL pointer dereference, address: 0000000000000008", "oops"},
      {"kernel BUG at mm/slub.c:1!", "bug"},
      {"BUG: scheduling while atomic: a/1/0x00000002", "bug"},
      {"WARNING: CPU: 1 PID: 7 at kernel/time/clockevents.c:1 f+0x1/0x2", "warning"},
      {"rcu: INFO: rcu_sched self-detected stall on CPU", "RCU stall"},
      {"rcu: INFO: rcu_sched detected stalls on CPUs/tasks:", "RCU stall"},
      {"watchdog: BUG: soft lockup - CPU#0 stuck for 22s! [a:1]", "lockup"},
      {"INFO: task a:1 blocked for more than 120 seconds.", "lockup"},
      {"WARNING: possible circular locking dependency detected", "lockdep report"},
      {"WARNING: suspicious RCU usage", "lockdep report"},
      {"[ BUG: Invalid wait context ]", "lockdep report"},
      {"BUG: KASAN: slab-use-after-free in f+0x1/0x2", "KASAN report"},
  };
  for (const auto& [line, kind] : reports) {
    for (const char* prefix : {"", "[    1.234567] ", "[   12.000001][   T42] ", "a[0] [ 1.5] "}) {
      const auto fault = findKernelFault(std::string("fine\r\n").append(prefix) + line + "\r\n");
      if (!fault) FAIL() << prefix << line;
      EXPECT_EQ(fault->kind, kind) << line;
      EXPECT_EQ(fault->line, line);
      EXPECT_EQ(fault->offset, 6);
    }
  }
}

TEST(KernelLog, IgnoresHarmlessLines) {
  for (const char* log : {
           "",
           "\n\n[",
           "[    0.1]",
           "[    0.0] Command line: oops=panic panic=-1",
           "[    0.1] rcu: Hierarchical RCU implementation.",
           "[    0.1] Spectre V2 : WARNING: Unprivileged eBPF is enabled",
           "[    0.1] [Firmware Bug]: TSC doesn't count with P0 frequency!",
           "[    2.0] traps: a[50] general protection fault ip:1 sp:2 error:0",
           "[    2.0] hrtimer: interrupt took 4000 ns",
       }) {
    EXPECT_FALSE(findKernelFault(log)) << log;
  }
}

std::string numberedLines(int first, int last) {
  std::string lines;
  for (int number = first; number <= last; ++number) lines += std::to_string(number) + "\n";
  return lines;
}

TEST(KernelLog, ExcerptSurroundsTheFirstFault) {
  const std::string log = numberedLines(1, 50) + "BUG: a\n" + numberedLines(51, 99) + "BUG: b\n";
  EXPECT_EQ(kernelLogExcerpt(log, 8), "49\n50\nBUG: a\n" + numberedLines(51, 55));
}

TEST(KernelLog, ExcerptOfACleanLogIsItsEnd) {
  EXPECT_EQ(kernelLogExcerpt(numberedLines(1, 50), 2), "49\n50\n");
  EXPECT_EQ(kernelLogExcerpt("a\nb\nc", 2), "b\nc");
  EXPECT_EQ(kernelLogExcerpt(""), "");
}

TEST(KernelLog, ExcerptCannotDriveATerminal) {
  EXPECT_EQ(kernelLogExcerpt("\033[2Ja\tb\r\n"), "[2Ja\tb\n");
}

}  // namespace
}  // namespace limber
