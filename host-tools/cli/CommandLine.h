// SPDX-License-Identifier: MIT
#pragma once

#include <string>
#include <vector>

#include "cli/Command.h"

namespace limber {

// Runs the command that `arguments` (without the program's name) select, prints any error, and
// returns the exit status.
int runCommandLine(const std::vector<Command>& commands, std::vector<std::string> arguments);

}  // namespace limber
