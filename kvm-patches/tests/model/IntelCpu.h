// SPDX-License-Identifier: MIT
#pragma once

#include "model/Cpu.h"

namespace limber::model {

class IntelCpu : public Cpu {
 public:
  static constexpr unsigned long kGuestDebugControl = 0x2802;

  kvm_vcpu* vcpu() override { return &vmx.vcpu; }
  std::vector<u64> guestState() override;

  vcpu_vmx vmx{.vcpu = {}, .lbr_desc = {}, .entry_controls = 0x11ff, .exit_controls = 0x36dff};

 protected:
  IntelCpu(unsigned depth, u32 from, u32 to, u32 info);

 private:
  void setUpModule() override { vmx_bwd_setup(); }
};

class LegacyIntelCpu : public IntelCpu {
 public:
  /// What shares a register with an address.
  enum class Format {
    kFlags,     ///< Misprediction, in FROM
    kTsxFlags,  ///< That and two more
    kCycles,    ///< Misprediction, and a cycle count in TO
    kInfo,      ///< Nothing
  };

  LegacyIntelCpu(unsigned depth, Format format, u8 addressBits = 48);

 private:
  void enter() override { debugControl_ = vmcs[kGuestDebugControl]; }
  void exit() override;
  void retire(const Branch& branch) override;

  Format format_;
  u64 debugControl_ = 0;
};

class ArchIntelCpu : public IntelCpu {
 public:
  explicit ArchIntelCpu(unsigned depth = 32);

  void writeMsr(u32 msr, u64 value) override;

 private:
  void enter() override;
  void exit() override;
  void retire(const Branch& branch) override;
};

}  // namespace limber::model
