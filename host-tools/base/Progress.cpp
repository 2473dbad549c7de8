// SPDX-License-Identifier: MIT
#include "base/Progress.h"

#include <cstdio>
#include <string>

namespace limber {

void progress(std::string_view line) {
  const std::string whole = std::string(line) + '\n';
  std::fwrite(whole.data(), 1, whole.size(), stderr);
}

void warn(std::string_view line) { progress("limber: warning: " + std::string(line)); }

}  // namespace limber
