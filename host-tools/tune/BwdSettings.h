// SPDX-License-Identifier: MIT
#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <string>

namespace limber {

inline constexpr const char* kInherit = "inherit";

// A setting that exists both for the host and for each VM.
struct BwdSetting {
  enum class Kind { kSwitch, kPeriod, kSource, kRule };

  const char* name;  // Of the option, and in the output.
  const char* qmpArgument;
  const char* parameter;
  Kind kind;
  const char* values;
  const char* help;

  // `text` in the form that BwdSettings holds. Throws InputError.
  std::string parse(const std::string& text) const;
};

inline constexpr std::array<BwdSetting, 5> kBwdSettings{{
    {"bwd", "enable", "bwd", BwdSetting::Kind::kSwitch, "on|off", "Deschedule vCPUs that spin"},
    {"period", "period-us", "bwd_period_us", BwdSetting::Kind::kPeriod, "TIME",
     "Time between samples, such as 100us"},
    {"source", "source", "bwd_source", BwdSetting::Kind::kSource, "auto|registers",
     "Use the branch record if there is one, or never"},
    {"rule", "rule", "bwd_rule", BwdSetting::Kind::kRule, "dataflow|paper",
     "How to tell waiting from computing"},
    {"observe", "observe", "bwd_observe", BwdSetting::Kind::kSwitch, "on|off",
     "Count spins, but never deschedule"},
}};

// By name, as on a command line: "on", "100us", "registers", "inherit".
using BwdSettings = std::map<std::string, std::string>;

// A period as the kernel and QEMU count it, where 0 is inherit, and back.
int64_t periodToMicroseconds(const std::string& period);
std::string periodFromMicroseconds(int64_t microseconds);

}  // namespace limber
