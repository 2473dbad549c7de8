// SPDX-License-Identifier: MIT
// What a finding says beside its verdict.
#include <gmock/gmock.h>

#include <map>
#include <string_view>

#include "loops/Loop.h"
#include "native/Survey.h"

namespace limber {
namespace {

using loops::shared;

// Address and mask.
using Watches = std::map<u64, u64>;

Watches watching(std::initializer_list<const volatile int*> words) {
  Watches watches;
  for (const volatile int* word : words) watches[reinterpret_cast<u64>(word)] = 0xffffffff;
  return watches;
}

// Optimised, so that no variable of the loop's own is in memory.
std::vector<bwd_finding> findingsIn(std::string_view name) {
  std::vector<bwd_finding> findings;
  for (const loops::Loop& loop : loops::all()) {
    if (loop.name != name || loop.optimisation != std::string_view("O2")) continue;
    shared = {};
    for (const Opinion& opinion : survey(loop.run, 150)) {
      findings.insert(findings.end(), {opinion.withRecord, opinion.withoutRecord});
    }
  }
  EXPECT_FALSE(findings.empty()) << name;
  return findings;
}

void expectWatches(std::string_view name, const Watches& expected) {
  for (const bwd_finding& finding : findingsIn(name)) {
    Watches watches;
    for (unsigned i = 0; i < finding.nr_watches; ++i) {
      watches[finding.watches[i].address] = finding.watches[i].mask;
    }
    ASSERT_EQ(watches, expected) << name;
  }
}

TEST(WatchTest, NamesThePolledWord) {
  for (const char* name : {"Plain", "Pause", "Call", "Count", "CountDown", "CountInMemory",
                           "BackoffFixed", "BackoffInMemory", "BackoffPausing", "BackoffRandom"}) {
    expectWatches(name, watching({&shared.flag}));
  }
  for (const char* name : {"Exchange", "CompareAndSwap", "BitTestAndSet", "TryLock", "Ticket",
                           "BackoffExponential", "BackoffCapped"}) {
    expectWatches(name, watching({&shared.lock}));
  }
}

TEST(WatchTest, NamesAllOrNothing) {
  expectWatches("OneFunctionTwice", watching({&shared.flag, &shared.lock}));
  expectWatches("SumOfSeveral", watching({&shared.slots[0].value, &shared.slots[1].value,
                                          &shared.slots[2].value, &shared.slots[3].value}));
  expectWatches("AnyOfSeveral", {});
}

TEST(WatchTest, NoWordTellsOfATimeout) { expectWatches("TscTimeout", {}); }

TEST(SiteTest, IsTheSameWhereverTheSampleFalls) {
  for (const char* name : {"Plain", "Call", "Plt", "CountDown", "AnyOfSeveral", "BackoffFixed",
                           "BackoffPausing", "Tsc"}) {
    std::vector<bwd_finding> findings = findingsIn(name);
    for (const bwd_finding& finding : findings) ASSERT_EQ(finding.site, findings[0].site) << name;
  }
}

}  // namespace
}  // namespace limber
