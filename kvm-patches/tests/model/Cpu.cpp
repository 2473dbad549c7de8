// SPDX-License-Identifier: MIT
#include "model/Cpu.h"

#include <gtest/gtest.h>

namespace limber::model {
namespace {

Cpu* current;
const kvm_bwd_backend* registered;

}  // namespace

Cpu::Cpu() {
  current = this;
  lbrv = 1;
  boot_cpu_data.x86_virt_bits = 48;
}

const kvm_bwd_backend& Cpu::load() {
  setUpModule();
  return *registered;
}

void Cpu::runGuest(const Branches& branches) {
  const Branch inHost{0xffffffffc0de0040, 0xffffffffc0de0000};
  retire(inHost);
  enter();
  for (const Branch& branch : branches) retire(branch);
  exit();
  retire(inHost);
}

bool Cpu::isSelected(u64 select, const Branch& branch) {
  static const std::map<Kind, int> kBits = {
      {Kind::kConditional, 2},  {Kind::kCall, 3}, {Kind::kIndirectCall, 4}, {Kind::kReturn, 5},
      {Kind::kIndirectJump, 6}, {Kind::kJump, 7}, {Kind::kFar, 8}};
  return (select & (BIT(branch.inKernel() ? 0 : 1) | BIT(kBits.at(branch.kind)))) == 0;
}

}  // namespace limber::model

using limber::model::current;

int lbrv;
cpuinfo_x86 boot_cpu_data;

void kvm_bwd_register(const kvm_bwd_backend* backend) { limber::model::registered = backend; }
void x86_perf_get_lbr(x86_pmu_lbr* lbr) { *lbr = current->perfLbr; }
bool boot_cpu_has(int feature) { return current->features.contains(feature); }
bool kvm_is_using_evmcs() { return current->enlightenedVmcs; }
u32 cpuid_ebx(u32 leaf) { return current->cpuidEbx[leaf]; }

int rdmsrl_safe(u32 msr, u64* value) {
  if (!current->msrs.contains(msr)) return -EIO;
  *value = current->msrs[msr];
  return 0;
}

u64 read_msr(u32 msr) {
  u64 value = 0;
  EXPECT_EQ(rdmsrl_safe(msr, &value), 0) << "#GP at MSR " << std::hex << msr;
  return value;
}

void wrmsrl(u32 msr, u64 value) {
  ASSERT_TRUE(current->msrs.contains(msr)) << "#GP at MSR " << std::hex << msr;
  current->writeMsr(msr, value);
}

u64 vmcs_read64(unsigned long field) {
  EXPECT_TRUE(current->vmcs.contains(field)) << "no VMCS field " << std::hex << field;
  return current->vmcs[field];
}

void vmcs_write64(unsigned long field, u64 value) {
  vmcs_read64(field);
  current->vmcs[field] = value;
}
