// SPDX-License-Identifier: MIT
#include "base/Units.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "base/Error.h"
#include "base/Text.h"

namespace limber {
namespace {

struct Unit {
  uint64_t factor;
  std::vector<std::string_view> names;  // The first is the one that we print.
};

struct Quantity {
  const char* name;
  const char* examples;
  std::vector<Unit> units;  // Ascending.
};

const Quantity kTime{"time",
                     "100us, 200ms, 0.5s or 2min",
                     {{1, {"ns", "nsec"}},
                      {1'000, {"us", "usec", "\u00b5s", "\u03bcs"}},
                      {1'000'000, {"ms", "msec"}},
                      {1'000'000'000, {"s", "sec", "secs", "second", "seconds"}},
                      {60'000'000'000, {"min", "m", "mins", "minute", "minutes"}},
                      {3'600'000'000'000, {"h", "hour", "hours"}}}};

const Quantity kSize{"size",
                     "256M, 512MiB or 2G",
                     {{1, {"B", "bytes"}},
                      {1ULL << 10, {"KiB", "K", "Ki", "KB"}},
                      {1ULL << 20, {"MiB", "M", "Mi", "MB"}},
                      {1ULL << 30, {"GiB", "G", "Gi", "GB"}},
                      {1ULL << 40, {"TiB", "T", "Ti", "TB"}}}};

std::string_view withoutPlus(std::string_view text) {
  return text.starts_with('+') && !text.starts_with("+-") ? text.substr(1) : text;
}

uint64_t parseQuantity(std::string_view text, const Quantity& quantity) {
  const auto bad = [&](const std::string& cause) {
    return InputError(fmt::format("{} {}; write a {} such as {}", quote(text), cause, quantity.name,
                                  quantity.examples));
  };
  const std::string_view bare = withoutPlus(trim(text));
  double number = 0;
  const auto [end, error] = std::from_chars(bare.begin(), bare.end(), number);
  if (error != std::errc() || !std::isfinite(number)) throw bad("does not start with a number");
  if (number < 0) throw bad("is negative");

  const std::string_view suffix = trim({end, bare.end()});
  if (suffix.empty() && number == 0) return 0;
  if (suffix.empty()) throw bad("has no unit");
  if (suffix.starts_with(',')) throw bad("has a comma in its number");
  for (const Unit& unit : quantity.units) {
    for (const std::string_view name : unit.names) {
      // 512M as a time is a size in the wrong place, not eight hours.
      if (lowerCase(name) != lowerCase(suffix) || (name == "m" && suffix == "M")) continue;
      const double value = number * static_cast<double>(unit.factor);
      if (value >= 0x1p62) throw bad("is too large");
      return std::llround(value);
    }
  }
  throw bad("has the wrong unit " + quote(suffix));
}

std::string formatQuantity(uint64_t value, const Quantity& quantity) {
  const auto unit = std::find_if(quantity.units.rbegin(), quantity.units.rend(),
                                 [&](const Unit& next) { return value % next.factor == 0; });
  return fmt::format("{}{}", value / unit->factor, unit->names.front());
}

template <typename Value, typename Format>
Value within(std::string_view text, Value value, Value min, Value max, Format format) {
  if (value >= min && value <= max) return value;
  throw InputError(
      fmt::format("{} is outside the limits of {} to {}", quote(text), format(min), format(max)));
}

}  // namespace

Duration parseDuration(std::string_view text) { return Duration(parseQuantity(text, kTime)); }

Duration parseDurationWithin(std::string_view text, Duration min, Duration max) {
  return within(text, parseDuration(text), min, max, formatDuration);
}

uint64_t parseSize(std::string_view text) { return parseQuantity(text, kSize); }

uint64_t parseSizeWithin(std::string_view text, uint64_t min, uint64_t max) {
  return within(text, parseSize(text), min, max, formatSize);
}

bool parseSwitch(std::string_view text) {
  const std::string word = lowerCase(trim(text));
  for (const char* on : {"on", "true", "yes", "y", "1"}) {
    if (word == on) return true;
  }
  for (const char* off : {"off", "false", "no", "n", "0"}) {
    if (word == off) return false;
  }
  throw InputError(quote(text) + " is neither on nor off");
}

int64_t parseInteger(std::string_view text, int64_t min, int64_t max) {
  const std::string_view bare = withoutPlus(trim(text));
  int64_t number = 0;
  const auto [end, error] = std::from_chars(bare.begin(), bare.end(), number);
  const std::string_view rest(end, bare.end());
  if (error == std::errc::invalid_argument || (!rest.empty() && rest != ".0")) {
    throw InputError(quote(text) + " is not a whole number");
  }
  if (error != std::errc()) throw InputError(quote(text) + " has too many digits");
  return within(text, number, min, max, [](int64_t limit) { return limit; });
}

std::string parseChoice(std::string_view text, const std::vector<std::string>& choices) {
  for (const std::string& choice : choices) {
    if (lowerCase(choice) == lowerCase(trim(text))) return choice;
  }
  throw InputError("unknown value " + quote(text) + "; " + suggest(text, choices));
}

std::string formatDuration(Duration duration) {
  return duration.count() == 0 ? "0s" : formatQuantity(duration.count(), kTime);
}

std::string formatSize(uint64_t bytes) { return bytes == 0 ? "0B" : formatQuantity(bytes, kSize); }

}  // namespace limber
