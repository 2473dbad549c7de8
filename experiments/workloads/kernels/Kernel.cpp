// SPDX-License-Identifier: MIT
#include "kernels/Kernel.h"

#include "kernels/MemoryKernels.h"
#include "kernels/NumberKernels.h"

namespace limber::load {
namespace {

template <typename Kind>
std::unique_ptr<Kernel> make(WorkFunction /*doWork*/) {
  return std::make_unique<Kind>();
}

std::unique_ptr<Kernel> makeArithmetic(WorkFunction doWork) {
  return std::make_unique<ArithmeticKernel>(doWork);
}

constexpr std::array<KernelKind, 9> kKernels{{
    {"arithmetic", 34000, makeArithmetic},
    {"gcd", 36000, make<GcdKernel>},
    {"dot", 4000, make<DotKernel>},
    {"matmul", 2000, make<MatmulKernel>},
    {"memcpy", 10000, make<MemcpyKernel>},
    {"strlen", 8000, make<StrlenKernel>},
    {"scan", 30000, make<ScanKernel>},
    {"chase", 9000, make<ChaseKernel>},
    {"sort", 8500, make<SortKernel>},
}};

}  // namespace

std::span<const KernelKind> kernelKinds() { return kKernels; }

}  // namespace limber::load
