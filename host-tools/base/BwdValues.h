// SPDX-License-Identifier: MIT
#pragma once

#include <chrono>
#include <string>
#include <string_view>
#include <vector>

// The values that the kernel accepts for BWD's settings.
namespace limber {

inline const std::vector<std::string> kBwdSources{"auto", "registers"};
inline const std::vector<std::string> kBwdRules{"dataflow", "paper"};

// Throws InputError.
std::chrono::microseconds parseBwdPeriod(std::string_view text);

}  // namespace limber
