// SPDX-License-Identifier: MIT
#pragma once

#include <linux/types.h>

#include <map>
#include <ostream>
#include <set>
#include <vector>

extern "C" {
#include <asm/perf_event.h>

#include "bwd/backend.h"
#include "svm.h"
#include "vmx.h"
}

#undef __init  // The C++ library has its own use for this name.

// CPUs at the level of their registers, as the kernel's perf drivers describe them.
namespace limber::model {

enum class Kind { kConditional, kJump, kIndirectJump, kCall, kIndirectCall, kReturn, kFar };

/// A taken branch. One that ends in the upper half of the address space ends in ring 0.
struct Branch {
  u64 from, to;
  Kind kind = Kind::kConditional;

  bool operator==(const Branch& other) const { return from == other.from && to == other.to; }
  [[nodiscard]] bool inKernel() const { return static_cast<s64>(to) < 0; }
};

inline std::ostream& operator<<(std::ostream& out, const Branch& branch) {
  return out << std::hex << branch.from << "->" << branch.to << std::dec;
}

using Branches = std::vector<Branch>;

/// A CPU with one vCPU. The kernel's functions act on the one that was made last, and fail the
/// test where the hardware would fault.
class Cpu {
 public:
  Cpu();
  virtual ~Cpu() = default;

  /// Loads the vendor's module.
  const kvm_bwd_backend& load();

  /// One stay in the guest, with the host's own branches before and after.
  void runGuest(const Branches& branches);

  virtual kvm_vcpu* vcpu() = 0;
  /// All that the guest can learn of the LBR, or that changes how it is run.
  virtual std::vector<u64> guestState() = 0;
  virtual void writeMsr(u32 msr, u64 value) { msrs.at(msr) = value; }

  std::map<u32, u64> msrs;
  std::map<unsigned long, u64> vmcs;
  std::map<u32, u32> cpuidEbx;
  std::set<int> features;
  x86_pmu_lbr perfLbr{};
  bool enlightenedVmcs = false;

 protected:
  /// In AMD's and in Intel's legacy LBR_SELECT, a set bit leaves out a ring or a kind.
  static bool isSelected(u64 select, const Branch& branch);

 private:
  virtual void setUpModule() = 0;
  virtual void enter() = 0;
  virtual void exit() = 0;
  virtual void retire(const Branch& branch) = 0;
};

}  // namespace limber::model
