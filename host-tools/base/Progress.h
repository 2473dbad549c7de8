// SPDX-License-Identifier: MIT
#pragma once

#include <string_view>

// Lines on stderr. Any thread may write them, and a closed stderr is not an error.
namespace limber {

void progress(std::string_view line);

// "limber: warning: LINE".
void warn(std::string_view line);

}  // namespace limber
