// SPDX-License-Identifier: MIT
#include "results/Results.h"

#include <array>

namespace limber {
namespace {

constexpr std::array kStatusNames{"ok", "failed", "timeout", "crashed", "interrupted"};

}  // namespace

const char* statusName(RunStatus status) { return kStatusNames.at(static_cast<size_t>(status)); }

std::optional<RunStatus> statusNamed(const std::string& name) {
  for (size_t i = 0; i < kStatusNames.size(); ++i) {
    if (name == kStatusNames[i]) return static_cast<RunStatus>(i);
  }
  return std::nullopt;
}

}  // namespace limber
