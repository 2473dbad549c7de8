// SPDX-License-Identifier: MIT
#include "base/Work.h"

namespace limber::load {
namespace {

// A primitive root of kModulus, so that no two step counts below the modulus give the same state.
constexpr uint64_t kMultiplier = 1'181'783'497'276'652'985;

}  // namespace

uint64_t power(uint64_t base, uint64_t exponent) {
  uint64_t result = 1;
  for (; exponent != 0; exponent /= 2) {
    if (exponent % 2 != 0) result = multiply(result, base);
    base = multiply(base, base);
  }
  return result;
}

uint64_t advance(uint64_t state, uint64_t units) {
  for (uint64_t i = 0; i < units; ++i) state = multiply(state, kMultiplier);
  return state;
}

uint64_t jump(uint64_t units) { return power(kMultiplier, units); }

}  // namespace limber::load
