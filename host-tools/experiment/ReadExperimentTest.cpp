// SPDX-License-Identifier: MIT
#include "experiment/Describe.h"
#include "experiment/Testing.h"

namespace limber {
namespace {

using namespace std::chrono_literals;
using testing::ElementsAre;
using testing::HasSubstr;

constexpr const char* kExample = R"(name: ple-vs-bwd
repeat: 7
timeout: 30s
host: {cpus: 3}
variants:
  ple: {}
  bwd: {bwd: on}
  fit: {vms: {a: {vcpus: 2, run: limber-load barrier --threads 2}}}
vms:
  - name: a
    vcpus: 4
    max_vcpus: 8
    memory: 512M
    run: limber-load barrier --threads 8   # A comment.
    resize:
      - {at: 200ms, vcpus: 8}
      - {at: 500ms, vcpus: 2}
)";

TEST_F(ExperimentFile, ReadsTheExample) {
  const Experiment e = read(kExample);
  EXPECT_EQ(e.name, "ple-vs-bwd");
  EXPECT_EQ(e.repeat, 7);
  EXPECT_EQ(e.timeout, 30s);
  EXPECT_EQ(e.hostCpus, 3);
  EXPECT_EQ(e.lab.cpus, 3);
  EXPECT_THAT(e.variants, ElementsAre("ple", "bwd", "fit"));
  VmSpec vm{
      "a", 4, 8, 512 << 20, {}, "", "limber-load barrier --threads 8", {{200ms, 8}, {500ms, 2}}};
  EXPECT_THAT(e.plan("", "bwd").vms, ElementsAre(vm));
  EXPECT_EQ(e.plan("", "bwd").switches, Switches{.bwd = true});
  vm.vcpus = 2;
  vm.run = "limber-load barrier --threads 2";
  EXPECT_THAT(e.plan("", "fit").vms, ElementsAre(vm));
  EXPECT_EQ(e.plan("", "fit").switches, Switches{});
}

TEST_F(ExperimentFile, ReadsAsTheCleanFileHoweverItWasSaved) {
  const std::string clean = describeJson(read(kExample));
  const auto replaced = [](const std::string& from, const std::string& to) {
    std::string text = kExample;
    EXPECT_THAT(text, HasSubstr(from));
    for (size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size()) {
      text.replace(at, from.size(), to);
    }
    return text;
  };
  std::string utf16 = "\xff\xfe";
  for (const char c : replaced("\n", "\r\n")) utf16 += {c, '\0'};
  for (const std::string& text :
       {utf16, "\ufeff" + replaced("\n", "\r\n"), "---\n" + std::string(kExample) + "---\n",
        replaced("bwd: on", "bwd: ON"), replaced("bwd: on", "bwd: true"),
        replaced("bwd: on", "bwd: 'yes', vb: off, donate: no"), replaced("512M", "512MiB"),
        replaced("500ms", "0.5s"), replaced("ple: {}", "ple:"),
        replaced("vcpus: 4", "vcpus: \"4\""),
        replaced("vcpus: 8}", "vcpus: 8, method: hotplug}")}) {
    EXPECT_EQ(describeJson(read(text)), clean) << text;
  }
}

TEST_F(ExperimentFile, FillsInWhatIsLeftOut) {
  EXPECT_EQ(describeText(read("vms: [{run: a}, {run: b, vcpus: 2, resize: [{at: 0, vcpus: 5}]}]")),
            R"(e: repeat 5, timeout 1min, host cpus all, fresh_vms on
in the lab: cpus 2, dilation 10, lbr on, pause_filter all, kernel lab

variant default (baseline): ple on, bwd off
  VM vm1: vcpus 1, max_vcpus 1, memory 256MiB
    run     a
  VM vm2: vcpus 2, max_vcpus 5, memory 256MiB
    run     b
    resize  to 5 at 0s
)");
}

TEST_F(ExperimentFile, AppliesAVariantAfterACase) {
  const Experiment e = read(R"(
vms: [{name: a, setup: base, resize: [{at: 1s, vcpus: 2}]}]
cases:
  z: {vms: {a: {run: from z, vcpus: 3}}}
  y: {vms: {a: {run: from y, setup: "", resize: []}}}
variants: {first: {}, second: {vms: {a: {vcpus: 6}}}})");
  EXPECT_THAT(e.cases, ElementsAre("z", "y"));
  ASSERT_EQ(e.plans.size(), 4U);
  EXPECT_EQ(e.plan("z", "first").vms[0],
            (VmSpec{"a", 3, 3, 256 << 20, {}, "base", "from z", {{1s, 2}}}));
  EXPECT_EQ(e.plan("z", "second").vms[0].vcpus, 6);
  EXPECT_EQ(e.plan("y", "second").vms[0], (VmSpec{"a", 6, 6, 256 << 20, {}, "", "from y", {}}));
}

TEST_F(ExperimentFile, ReadsSwitchesLabAndRates) {
  writeFile(folder() / "bzImage", "");
  const Experiment e = read(R"(
lab: {cpus: 4, dilation: 3, lbr: off, pause_filter: Ring0, kernel: bzImage}
host: {cpus: 1}
fresh_vms: false
rates: {hit: {count: bwd_detections, of: bwd_samples, vcpu: 1}, all: {count: a, of: b}}
variants:
  v: {ple: off, bwd: on, bwd_period: 0.25ms, bwd_source: registers, bwd_rule: paper,
      bwd_observe: on, bwd_misses: on}
vms: [{run: x, vcpus: 2}])");
  EXPECT_EQ(e.plans[0].switches, (Switches{false, true, 250us, "registers", "paper", true, true}));
  EXPECT_FALSE(e.freshVms);
  EXPECT_THAT(e.rates, ElementsAre(Rate{"hit", "bwd_detections", "bwd_samples", 1},
                                   Rate{"all", "a", "b", std::nullopt}));
  EXPECT_THAT(describeText(e),
              HasSubstr("cpus 4, dilation 3, lbr off, pause_filter ring0, kernel " +
                        (folder() / "bzImage").string()));
}

TEST_F(ExperimentFile, KeepsNamesAndCommandsAsText) {
  const Experiment e = read(R"(
variants: {no: {}, null: {}, 007: {}, "../<a&b> 'é'": {}}
vms:
  - name: 1.10
    setup: true
    run: |
      echo "$HOME" # kept
      ! false
)");
  EXPECT_THAT(e.variants, ElementsAre("no", "null", "007", "../<a&b> 'é'"));
  EXPECT_EQ(e.plans[0].vms[0].name, "1.10");
  EXPECT_EQ(e.plans[0].vms[0].setup, "true");
  EXPECT_EQ(e.plans[0].vms[0].run, "echo \"$HOME\" # kept\n! false\n");
}

TEST_F(ExperimentFile, FollowsAliasesAndMerges) {
  const Experiment e =
      read("vms: [&a {name: a, vcpus: 3, run: &r x}, {name: b, <<: *a, setup: *r}]");
  EXPECT_EQ(e.plans[0].vms[1], (VmSpec{"b", 3, 3, 256 << 20, {}, "x", "x", {}}));
}

TEST_F(ExperimentFile, FindsFilesBesideItselfAndThenOnPath) {
  writeFile(folder() / "cat", "");
  std::filesystem::create_symlink("cat", folder() / "link");
  std::filesystem::create_directory(folder() / "sh");
  const auto files =
      read("vms: [{run: x, files: [cat, ./cat, sh/../link, sh]}]").plans[0].vms[0].files;
  ASSERT_EQ(files.size(), 3U);
  EXPECT_EQ(files[0], folder() / "cat");
  EXPECT_EQ(files[1], folder() / "link");
  EXPECT_TRUE(std::filesystem::equivalent(files[2], "/bin/sh"));
}

}  // namespace
}  // namespace limber
