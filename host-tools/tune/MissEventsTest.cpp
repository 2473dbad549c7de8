// SPDX-License-Identifier: MIT
#include "tune/MissEvents.h"

#include <fmt/core.h>

#include <cstdlib>

#include "base/TempDir.h"
#include "base/Testing.h"

namespace limber {
namespace {

// libpfm4 never forgets a model, so each one needs a process of its own.
[[noreturn]] void printEvents(const char* model, const std::filesystem::path& sources) {
  ::setenv("LIBPFM_FORCE_PMU", model, 1);
  const std::string failure = failureOf([&] {
    const MissEvents events = missEvents(sources);
    fmt::print(stderr, "<{:x} {:x}>", events.l1, events.tlb);
  });
  fmt::print(stderr, "{}", failure);
  std::_Exit(0);
}

TEST(MissEventsDeathTest, EncodesUnitMaskAndEventForEachModel) {
  const TempDir sources;
  std::filesystem::create_directory(sources.path() / "cpu");
  for (const auto& [model, expected] : {
           std::pair{"nhm", "<151 208>"},
           {"snb", "<151 208>"},
           {"hsw", "<8d1 e08>"},
           {"skx", "<8d1 e08>"},
           {"icx", "<8d1 e08>"},
           {"spr", "<8d1 e12>"},
           {"glm", "<8d1 11d0>"},
           {"tmt", "<8d1 208>"},
           {"amd64_fam17h_zen1", "<8060 f045>"},
           {"amd64_fam17h_zen2", "<8060 f045>"},
           {"amd64_fam19h_zen3", "<8060 f045>"},
           {"amd64_fam19h_zen4", "<8060 f045>"},
           {"netburst", "1: cannot count misses: libpfm4 knows no L1 data-cache miss event"},
       }) {
    EXPECT_EXIT(printEvents(model, sources.path()), testing::ExitedWithCode(0), expected) << model;
  }
}

TEST(MissEvents, NeedsOneKindOfCoreWithCounters) {
  const TempDir sources;
  EXPECT_FAILURE(missEvents(sources.path()), 1, "no hardware performance counters");
  std::filesystem::create_directory(sources.path() / "cpu_core");
  EXPECT_FAILURE(missEvents(sources.path()), 1, "two kinds of core");
}

}  // namespace
}  // namespace limber
