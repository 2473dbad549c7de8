// SPDX-License-Identifier: MIT
#pragma once

#include <string>

#include "results/Results.h"

namespace limber {

// Raised only by a change that older readers would misread. New keys do not raise it.
inline constexpr int kResultsFormat = 1;

std::string formatResults(const Results& results);

// Ignores keys that it does not know. Throws InputError, which starts with `file`.
Results parseResults(const std::string& text, const std::string& file);

}  // namespace limber
