// SPDX-License-Identifier: MIT
#include <fmt/core.h>

#include "experiment/Testing.h"

namespace limber {
namespace {

// `count` copies of `pattern`, in which {0} is the copy's number and {1} the one before.
std::string repeated(int count, const std::string& pattern) {
  std::string text;
  for (int i = 1; i <= count; ++i) text += fmt::format(fmt::runtime(pattern), i, i - 1);
  return text;
}

std::string withCounts(int vms, int variants, int cases) {
  return "vms: [" + repeated(vms, "{{run: x}},") + "]\nvariants: {" +
         repeated(variants, "v{0}: , ") + "}\ncases: {" + repeated(cases, "c{0}: , ") + "}\n";
}

TEST_F(ExperimentFile, ReadsAFileAtItsLimits) {
  EXPECT_EQ(read(withCounts(64, 64, 1) + "repeat: 1000").plans.size(), 64U);
  EXPECT_EQ(read(withCounts(1, 16, 256)).plans.size(), 4096U);
  std::string largest = "vms: [{run: x}]\n#";
  largest.resize(1 << 20, '-');
  EXPECT_EQ(read(largest).plans.size(), 1U);
  expectRefused(largest + "-", " the file is larger than the limit of 1MiB");
}

TEST_F(ExperimentFile, RefusesTooManyOfAnything) {
  expectRefused(withCounts(65, 1, 1), "1: vms: 65 entries are more than the limit of 64");
  expectRefused(withCounts(1, 65, 1), "2: variants: 65 entries are more than the limit of 64");
  expectRefused(withCounts(1, 1, 257), "3: cases: 257 entries are more than the limit of 256");
  expectRefused(withCounts(1, 17, 256), "3: cases: 256 cases, 17 variants and 1 VMs make more");
  expectRefused("repeat: 1001", "1: repeat: '1001' is outside the limits of 1 to 1000");
  expectRefused("name: " + std::string(201, 'n'), "1: name: the name is longer than the limit");
  expectRefused("vms: [{run: " + std::string(16385, 'x') + "}]", "1: run: the command is longer");
}

TEST_F(ExperimentFile, RefusesDeepNesting) {
  const std::string message = "1: nesting is deeper than the limit of 16 levels";
  expectRefused(std::string(500'000, '['), message);
  expectRefused(repeated(100'000, "{{a: "), message);
  expectRefused(repeated(100'000, "- "), message);
}

TEST_F(ExperimentFile, RefusesAliasBombs) {
  const std::string expanded = "with its aliases expanded, the file passes the limit";
  expectRefused("a0: &a0 x\n" + repeated(40, "a{0}: &a{0} [" + repeated(10, "*a{{1}},") + "]\n"),
                "6: " + expanded);
  EXPECT_FAILURE(read("a0: &a0 {k: v}\n" + repeated(40, "a{0}: &a{0} {{<<: [*a{1}, *a{1}]}}\n")), 2,
                 expanded);
  expectRefused("a: &a " + std::string(500'000, 'x') + "\nb: [" + repeated(9, "*a,") + "]",
                "2: " + expanded);
  expectRefused("a: &a x\nb: [" + repeated(1001, "*a,") + "]", "2: there are more aliases than");
  expectRefused("vms: &a [*a]", "1: the alias 'a' has no anchor that ends before it");
}

}  // namespace
}  // namespace limber
