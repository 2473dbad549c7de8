// SPDX-License-Identifier: MIT
// svm/bwd.c and vmx/bwd.c on models of the CPUs.
#include <gtest/gtest.h>

#include <memory>

#include "model/AmdCpu.h"
#include "model/IntelCpu.h"

namespace limber::model {
namespace {

using Format = LegacyIntelCpu::Format;

constexpr u64 kUser = 0x7f1234560000;
constexpr u64 kKernel = 0xffffffff81000000;

Branches distinct(size_t count, u64 base = kUser) {
  Branches branches;
  for (u64 i = 0; i < count; ++i) branches.push_back({base + 16 * i + 8, base + 16 * i});
  return branches;
}

Branches newestFirst(const Branches& branches) {
  Branches reversed(branches.rbegin(), branches.rend());
  reversed.resize(std::min<size_t>(reversed.size(), BWD_RECORD_DEPTH));
  return reversed;
}

// Runs the guest as the sampler does, and returns the record.
Branches sample(Cpu& cpu, const Branches& branches, bool afresh = true,
                bwd_filter filter = BWD_JUMPS_AND_INDIRECT_CALLS) {
  const kvm_bwd_backend& backend = cpu.load();
  EXPECT_TRUE(backend.start(cpu.vcpu(), filter, afresh));
  cpu.runGuest(branches);
  backend.stop(cpu.vcpu());

  bwd_record record{.nr = 3, .branches = {}};
  backend.read(&record);
  Branches recorded;
  for (unsigned i = 0; i < record.nr; ++i) {
    recorded.push_back({record.branches[i].from, record.branches[i].to});
  }
  return recorded;
}

struct Product {
  const char* name;
  kvm_bwd_lbr lbr;
  std::unique_ptr<Cpu> (*make)();
};

std::ostream& operator<<(std::ostream& out, const Product& product) { return out << product.name; }

template <typename Model, auto... kArguments>
std::unique_ptr<Cpu> make() {
  return std::make_unique<Model>(kArguments...);
}

const Product kProducts[] = {
    {"Zen4", KVM_BWD_LBR_AMD_V2, make<AmdCpu>},
    {"Nehalem", KVM_BWD_LBR_INTEL, make<LegacyIntelCpu, 16, Format::kFlags>},
    {"Haswell", KVM_BWD_LBR_INTEL, make<LegacyIntelCpu, 16, Format::kTsxFlags>},
    {"Goldmont", KVM_BWD_LBR_INTEL, make<LegacyIntelCpu, 32, Format::kCycles>},
    {"Skylake", KVM_BWD_LBR_INTEL, make<LegacyIntelCpu, 32, Format::kInfo>},
    {"IceLake", KVM_BWD_LBR_INTEL, make<LegacyIntelCpu, 32, Format::kInfo, 57>},
    {"SapphireRapids", KVM_BWD_LBR_INTEL_ARCH, make<ArchIntelCpu>},
};

class BackendTest : public testing::TestWithParam<Product> {
 protected:
  std::unique_ptr<Cpu> cpu_ = GetParam().make();
};

INSTANTIATE_TEST_SUITE_P(All, BackendTest, testing::ValuesIn(kProducts),
                         testing::PrintToStringParamName());

TEST_P(BackendTest, IsChosen) { EXPECT_EQ(cpu_->load().lbr, GetParam().lbr); }

TEST_P(BackendTest, ReadsNewestFirstAndNothingFromBeforeAFreshStart) {
  for (size_t count = 0; count < 70; ++count) {
    sample(*cpu_, distinct(37, 0x400000));
    EXPECT_EQ(sample(*cpu_, distinct(count)), newestFirst(distinct(count))) << count;
  }
}

TEST_P(BackendTest, KeepsTheRecordAcrossExits) {
  Branches branches = distinct(40);
  sample(*cpu_, {});
  for (auto next = branches.begin(); next != branches.end(); ++next) {
    EXPECT_EQ(sample(*cpu_, {*next}, false), newestFirst({branches.begin(), next + 1}));
  }
}

TEST_P(BackendTest, GivesWholeAddressesInBothRings) {
  u64 half = BIT_ULL(boot_cpu_data.x86_virt_bits - 1);
  for (u64 base : {kKernel, u64{0x1000}, half - 0x1000, -half}) {
    EXPECT_EQ(sample(*cpu_, distinct(16, base)), newestFirst(distinct(16, base))) << base;
  }
}

TEST_P(BackendTest, Filters) {
  Branches all = distinct(7);
  for (int i = 0; i < 7; ++i) all[i].kind = static_cast<Kind>(i);
  auto only = [&](const std::set<Kind>& kinds) {
    Branches some = all;
    std::erase_if(some, [&](const Branch& branch) { return !kinds.contains(branch.kind); });
    return newestFirst(some);
  };
  EXPECT_EQ(sample(*cpu_, all),
            only({Kind::kConditional, Kind::kJump, Kind::kIndirectJump, Kind::kIndirectCall}));
  EXPECT_EQ(sample(*cpu_, all, true, BWD_JUMPS_ONLY),
            only({Kind::kConditional, Kind::kJump, Kind::kIndirectJump}));
}

TEST_P(BackendTest, LeavesNothingForTheGuestToSee) {
  std::vector<u64> before = cpu_->guestState();
  sample(*cpu_, distinct(20));
  EXPECT_EQ(cpu_->guestState(), before);
}

TEST_P(BackendTest, NeitherGuestNorHostIsRecordedAfterwards) {
  sample(*cpu_, distinct(20));
  std::map<u32, u64> before = cpu_->msrs;
  cpu_->runGuest(distinct(5, kKernel));
  EXPECT_EQ(cpu_->msrs, before);
}

void expectStepsAside(Cpu& cpu) {
  std::vector<u64> guest = cpu.guestState();
  std::map<u32, u64> msrs = cpu.msrs;
  EXPECT_FALSE(cpu.load().start(cpu.vcpu(), BWD_JUMPS_ONLY, true));
  EXPECT_EQ(cpu.guestState(), guest);
  EXPECT_EQ(cpu.msrs, msrs);
}

TEST(AmdBackendTest, StepsAsideForAGuestThatUsesTheLbr) {
  AmdCpu cpu;
  cpu.block.control.virt_ext = 1;
  expectStepsAside(cpu);
}

TEST(AmdBackendTest, DropsWrongPathsAndErroneousEntries) {
  AmdCpu cpu;
  Branches run = distinct(4);
  cpu.flagsAt = {{run[1].from, AmdCpu::kSpeculative},
                 {run[2].from, AmdCpu::kValid | AmdCpu::kSpeculative},
                 {run[3].from, AmdCpu::kValid | AmdCpu::kErroneous}};
  EXPECT_EQ(sample(cpu, run), (Branches{run[2], run[0]}));
}

TEST(AmdBackendTest, ProtectsEncryptedGuestsEvenWithoutAnLbr) {
  AmdCpu cpu;
  cpu.features.clear();
  kvm plain{.sev = false};
  kvm encrypted{.sev = true};
  EXPECT_FALSE(cpu.load().is_protected(&plain));
  EXPECT_TRUE(cpu.load().is_protected(&encrypted));
}

TEST(LegacyBackendTest, StepsAsideForOtherUsers) {
  for (int user = 0; user < 3; ++user) {
    LegacyIntelCpu cpu(32, Format::kInfo);
    sample(cpu, distinct(40));
    if (user == 0) cpu.vmcs[IntelCpu::kGuestDebugControl] |= 1;
    if (user == 1) cpu.vmx.lbr_desc.event = &cpu;
    if (user == 2) cpu.vmx.vcpu.arch.host_debugctl = 1;
    expectStepsAside(cpu);
  }
}

kvm_bwd_lbr choice(std::unique_ptr<Cpu> cpu, void (*spoil)(Cpu&)) {
  spoil(*cpu);
  return cpu->load().lbr;
}

TEST(BackendChoiceTest, AmdNeedsAWholeStackThatIsVirtualized) {
  for (auto spoil : std::initializer_list<void (*)(Cpu&)>{
           [](Cpu& cpu) { cpu.features.clear(); },
           [](Cpu& cpu) { cpu.cpuidEbx[0x80000022] = 8 << 4; },
           [](Cpu& cpu) { cpu.msrs.clear(); },
           [](Cpu&) { lbrv = 0; },
       }) {
    EXPECT_EQ(choice(make<AmdCpu>(), spoil), KVM_BWD_LBR_NONE);
  }
}

TEST(BackendChoiceTest, LegacyNeedsAWholeStackAndAFilter) {
  for (auto spoil : std::initializer_list<void (*)(Cpu&)>{
           [](Cpu& cpu) { cpu.perfLbr.nr = 0; },
           [](Cpu& cpu) { cpu.perfLbr.nr = 8; },
           [](Cpu& cpu) { cpu.msrs.erase(0x1c8); },
           [](Cpu& cpu) { cpu.enlightenedVmcs = true; },
       }) {
    EXPECT_EQ(choice(make<LegacyIntelCpu, 32, Format::kInfo>(), spoil), KVM_BWD_LBR_NONE);
  }
}

TEST(BackendChoiceTest, ArchitecturalNeedsBothVmxControlsAndBothFilters) {
  for (auto spoil : std::initializer_list<void (*)(Cpu&)>{
           [](Cpu& cpu) { cpu.perfLbr.nr = 8; },
           [](Cpu& cpu) { cpu.msrs[0x483] &= ~BIT_ULL(32 + 26); },
           [](Cpu& cpu) { cpu.msrs[0x484] &= ~BIT_ULL(32 + 21); },
           [](Cpu& cpu) { cpu.cpuidEbx[0x1c] = 6; },
           [](Cpu& cpu) { cpu.cpuidEbx[0x1c] = 5; },
       }) {
    EXPECT_EQ(choice(make<ArchIntelCpu>(), spoil), KVM_BWD_LBR_NONE);
  }
}

}  // namespace
}  // namespace limber::model
