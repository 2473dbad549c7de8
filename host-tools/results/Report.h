// SPDX-License-Identifier: MIT
#pragma once

#include <string>

#include "results/Results.h"

// The summary of an experiment. Both forms end with a newline.
namespace limber {

std::string reportText(const Results& results);
std::string reportJson(const Results& results);

}  // namespace limber
