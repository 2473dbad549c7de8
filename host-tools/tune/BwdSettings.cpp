// SPDX-License-Identifier: MIT
#include "tune/BwdSettings.h"

#include "base/BwdValues.h"
#include "base/Text.h"
#include "base/Units.h"

namespace limber {

std::string BwdSetting::parse(const std::string& text) const {
  if (lowerCase(trim(text)) == kInherit) return kInherit;
  if (kind == Kind::kSwitch) return formatSwitch(parseSwitch(text));
  if (kind == Kind::kPeriod) return formatDuration(parseBwdPeriod(text));
  return parseChoice(text, kind == Kind::kSource ? kBwdSources : kBwdRules);
}

int64_t periodToMicroseconds(const std::string& period) {
  return period == kInherit ? 0 : parseBwdPeriod(period).count();
}

std::string periodFromMicroseconds(int64_t microseconds) {
  return microseconds == 0 ? kInherit : formatDuration(std::chrono::microseconds(microseconds));
}

}  // namespace limber
