// SPDX-License-Identifier: MIT
#include "run/Names.h"

#include <fmt/core.h>

#include <cctype>
#include <random>

#include "base/Text.h"

namespace limber {

std::string slug(std::string_view text) {
  constexpr size_t kMaxLength = 32;
  std::string result(text.substr(0, kMaxLength));
  for (char& c : result) {
    if (std::isalnum(static_cast<unsigned char>(c)) == 0 && c != '-') c = '_';
  }
  return result;
}

std::string uniqueDomainName(std::string_view vm) {
  std::random_device random("/dev/urandom");
  return fmt::format("limber-{:08x}{:08x}-{}", random(), random(), slug(vm));
}

std::string planLabel(const Plan& plan) {
  return printable(plan.caseName.empty() ? plan.variant : plan.caseName + " / " + plan.variant);
}

}  // namespace limber
