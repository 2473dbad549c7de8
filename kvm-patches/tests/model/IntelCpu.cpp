// SPDX-License-Identifier: MIT
#include "model/IntelCpu.h"

#include <gtest/gtest.h>

namespace limber::model {
namespace {

constexpr u32 kSelect = 0x1c8;
constexpr u32 kTop = 0x1c9;
constexpr u32 kExitCapabilities = 0x483;
constexpr u32 kEntryCapabilities = 0x484;
constexpr u32 kControl = 0x14ce;
constexpr u32 kDepth = 0x14cf;
constexpr unsigned long kGuestControl = 0x2816;
constexpr u64 kLoadOnEntry = BIT(21);
constexpr u64 kClearOnExit = BIT(26);

u64 withTopBits(u64 address, int count, u64 bits) {
  return address << count >> count | bits << (64 - count);
}

}  // namespace

IntelCpu::IntelCpu(unsigned depth, u32 from, u32 to, u32 info) {
  perfLbr = {depth, from, to, info};
  for (u32 i = 0; i < depth; ++i) msrs[from + i] = msrs[to + i] = 0;
  msrs[kEntryCapabilities] = u64{vmx.entry_controls} << 32;
  msrs[kExitCapabilities] = u64{vmx.exit_controls} << 32;
  vmcs[kGuestDebugControl] = BIT(2);
}

std::vector<u64> IntelCpu::guestState() {
  return {vmcs[kGuestDebugControl], vmx.entry_controls, vmx.exit_controls};
}

// perf names the INFO registers on every CPU with 32 entries, even one that keeps cycles in TO.
LegacyIntelCpu::LegacyIntelCpu(unsigned depth, Format format, u8 addressBits)
    : IntelCpu(depth, 0x680, 0x6c0, depth == 32 ? 0xdc0 : 0), format_(format) {
  boot_cpu_data.x86_virt_bits = addressBits;
  msrs[kSelect] = 0;
  msrs[kTop] = 5 % depth;
}

void LegacyIntelCpu::exit() {
  vmcs[kGuestDebugControl] = debugControl_;
  debugControl_ = vmx.vcpu.arch.host_debugctl;  // Cleared by the CPU, and restored by KVM.
}

void LegacyIntelCpu::retire(const Branch& branch) {
  if ((debugControl_ & 1) == 0 || !isSelected(msrs[kSelect], branch)) return;
  u32 top = msrs[kTop] = (msrs[kTop] + 1) % perfLbr.nr;
  u64 noise = branch.from * 0x9e3779b97f4a7c15 >> 48;

  u64& from = msrs[perfLbr.from + top] = branch.from;
  u64& to = msrs[perfLbr.to + top] = branch.to;
  if (format_ != Format::kInfo)
    from = withTopBits(from, format_ == Format::kTsxFlags ? 3 : 1, noise);
  if (format_ == Format::kCycles) to = withTopBits(to, 16, noise);
}

ArchIntelCpu::ArchIntelCpu(unsigned depth) : IntelCpu(depth, 0x1500, 0x1600, 0x1200) {
  features = {X86_FEATURE_ARCH_LBR};
  cpuidEbx[0x1c] = 7;
  boot_cpu_data.x86_virt_bits = 57;
  msrs[kControl] = 0;
  msrs[kDepth] = depth;
  msrs[kEntryCapabilities] |= kLoadOnEntry << 32;
  msrs[kExitCapabilities] |= kClearOnExit << 32;
  vmcs[kGuestControl] = 0;
}

void ArchIntelCpu::writeMsr(u32 msr, u64 value) {
  Cpu::writeMsr(msr, value);
  if (msr != kDepth) return;
  EXPECT_EQ(value, perfLbr.nr) << "perf relies on the depth that it set";
  for (u32 i = 0; i < perfLbr.nr; ++i) msrs[perfLbr.from + i] = msrs[perfLbr.to + i] = 0;
}

void ArchIntelCpu::enter() {
  if ((vmx.entry_controls & kLoadOnEntry) == 0) return;
  EXPECT_EQ(vmcs[kGuestControl] & ~u64{0x7f0007}, 0) << "reserved bits, or call-stack mode";
  msrs[kControl] = vmcs[kGuestControl];
}

void ArchIntelCpu::exit() {
  vmcs[kGuestControl] = msrs[kControl];
  if ((vmx.exit_controls & kClearOnExit) != 0) msrs[kControl] = 0;
}

void ArchIntelCpu::retire(const Branch& branch) {
  static const std::map<Kind, int> kBits = {
      {Kind::kConditional, 16},  {Kind::kJump, 17},   {Kind::kIndirectJump, 18}, {Kind::kCall, 19},
      {Kind::kIndirectCall, 20}, {Kind::kReturn, 21}, {Kind::kFar, 22}};
  u64 needed = 1 | BIT(branch.inKernel() ? 1 : 2) | BIT(kBits.at(branch.kind));
  if ((msrs[kControl] & needed) != needed) return;

  for (u32 first : {perfLbr.from, perfLbr.to}) {
    for (u32 i = perfLbr.nr - 1; i > 0; --i) msrs[first + i] = msrs[first + i - 1];
  }
  msrs[perfLbr.from] = branch.from;
  msrs[perfLbr.to] = branch.to;
}

}  // namespace limber::model
