// SPDX-License-Identifier: MIT
#pragma once

#include <chrono>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

// Values as people type them, in any letter case. The parsers throw InputError with the value and
// the cause; the caller adds where it stood.
namespace limber {

using Duration = std::chrono::nanoseconds;
using Seconds = std::chrono::duration<double>;

// "200ms", "0.5s", "2 min". Only zero needs no unit.
Duration parseDuration(std::string_view text);
Duration parseDurationWithin(std::string_view text, Duration min, Duration max);

// Bytes, from "512M", "512MiB" or "0.5G". Every unit is a power of 1024, MB and GB too.
uint64_t parseSize(std::string_view text);
uint64_t parseSizeWithin(std::string_view text, uint64_t min, uint64_t max);

// on, true, yes, y or 1; off, false, no, n or 0.
bool parseSwitch(std::string_view text);

// Decimal, within min..max.
int64_t parseInteger(std::string_view text, int64_t min, int64_t max);

// One of `choices`, spelled as it is there.
std::string parseChoice(std::string_view text, const std::vector<std::string>& choices);

// Exact, in the largest unit that needs no fraction: "1500ms", "512MiB".
std::string formatDuration(Duration duration);
std::string formatSize(uint64_t bytes);

inline const char* formatSwitch(bool on) { return on ? "on" : "off"; }

}  // namespace limber
