// SPDX-License-Identifier: MIT
#pragma once

#include <string>

#include "experiment/Experiment.h"

// What an experiment will run, with every default and override applied. Both end with a newline.
namespace limber {

std::string describeText(const Experiment& experiment);
std::string describeJson(const Experiment& experiment);

}  // namespace limber
