// SPDX-License-Identifier: MIT
#include "model/AmdCpu.h"

namespace limber::model {
namespace {

constexpr u32 kLastFrom = 0x1db;
constexpr u32 kLastTo = 0x1dc;
constexpr u32 kSelect = 0xc000010e;
constexpr u32 kConfig = 0xc000010f;
constexpr u32 kStack = 0xc0010300;
constexpr u32 kDepth = 16;

// Which MSR is where in the save area. The order of the stack's pairs there is not documented, so
// this takes the less obvious one.
std::map<unsigned, u32> saveArea() {
  std::map<unsigned, u32> layout = {
      {0x278, kLastFrom}, {0x280, kLastTo}, {0x298, kConfig}, {0x770, kSelect}};
  for (u32 i = 0; i < 2 * kDepth; ++i) layout[0x670 + 8 * i] = kStack + (i ^ (2 * kDepth - 2));
  return layout;
}

}  // namespace

AmdCpu::AmdCpu() {
  features = {X86_FEATURE_AMD_LBR_V2};
  cpuidEbx[0x80000022] = kDepth << 4 | 6;
  boot_cpu_data.x86_virt_bits = 57;
  for (auto [offset, msr] : saveArea()) msrs[msr] = 0;
  block.save.br_from = 0x1111;
  block.save.br_to = 0x2222;
}

u64& AmdCpu::saved(unsigned offset) { return reinterpret_cast<u64*>(&block.save)[offset / 8]; }

std::vector<u64> AmdCpu::guestState() {
  return {block.control.virt_ext, saved(0x270), saved(0x278), saved(0x280),
          saved(0x288),           saved(0x290), saved(0x298)};
}

void AmdCpu::enter() {
  if (!virtualizesLbr()) return;
  hostConfig_ = msrs[kConfig];
  for (auto [offset, msr] : saveArea()) {
    if ((block.control.clean & BIT(10)) == 0) cached_[offset] = saved(offset);
    msrs[msr] = cached_[offset];
  }
}

// The host's stack and filter are not restored.
void AmdCpu::exit() {
  block.control.clean = ~0U;
  if (!virtualizesLbr()) return;
  for (auto [offset, msr] : saveArea()) cached_[offset] = saved(offset) = msrs[msr];
  msrs[kConfig] = hostConfig_;
}

void AmdCpu::retire(const Branch& branch) {
  if ((msrs[kConfig] & BIT(6)) == 0 || !isSelected(msrs[kSelect], branch)) return;
  for (u32 msr = kStack + 2 * kDepth - 1; msr >= kStack + 2; --msr) msrs[msr] = msrs[msr - 2];

  u64 mispredicted = branch.from << 59 & BIT_ULL(63);
  u64 flags = flagsAt.contains(branch.from) ? flagsAt[branch.from] : kValid;
  msrs[kStack] = (branch.from & (BIT_ULL(63) - 1)) | mispredicted;
  msrs[kStack + 1] = (branch.to & (BIT_ULL(61) - 1)) | flags;
  msrs[kLastFrom] = branch.from;
  msrs[kLastTo] = branch.to;
}

}  // namespace limber::model
