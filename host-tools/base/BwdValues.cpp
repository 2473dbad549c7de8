// SPDX-License-Identifier: MIT
#include "base/BwdValues.h"

#include <asm/kvm_bwd.h>

#include "base/Error.h"
#include "base/Text.h"
#include "base/Units.h"

namespace limber {

std::chrono::microseconds parseBwdPeriod(std::string_view text) {
  using std::chrono::microseconds;
  const Duration period = parseDurationWithin(text, microseconds(KVM_BWD_PERIOD_US_MIN),
                                              microseconds(KVM_BWD_PERIOD_US_MAX));
  const auto whole = std::chrono::duration_cast<microseconds>(period);
  if (whole != period) throw InputError(quote(text) + " is not a whole number of microseconds");
  return whole;
}

}  // namespace limber
