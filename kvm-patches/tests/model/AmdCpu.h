// SPDX-License-Identifier: MIT
#pragma once

#include "model/Cpu.h"

namespace limber::model {

/// LbrExtV2 with LBR virtualization.
class AmdCpu : public Cpu {
 public:
  static constexpr u64 kValid = BIT_ULL(63);
  static constexpr u64 kSpeculative = BIT_ULL(62);
  static constexpr u64 kErroneous = BIT_ULL(61);

  AmdCpu();

  kvm_vcpu* vcpu() override { return &svm_.vcpu; }
  std::vector<u64> guestState() override;

  vmcb block{};
  /// The flags in the TO register of branches from these addresses. The rest are valid.
  std::map<u64, u64> flagsAt;

 private:
  void setUpModule() override { svm_bwd_setup(); }
  void enter() override;
  void exit() override;
  void retire(const Branch& branch) override;

  [[nodiscard]] bool virtualizesLbr() const { return (block.control.virt_ext & 1) != 0; }
  u64& saved(unsigned offset);

  vcpu_svm svm_{.vcpu = {}, .vmcb = &block};
  /// What the CPU may go on using while the VMCB's clean bit is set.
  std::map<unsigned, u64> cached_;
  u64 hostConfig_ = 0;
};

}  // namespace limber::model
