// SPDX-License-Identifier: MIT
#pragma once

#include <string>
#include <vector>

#include "lab/LabOptions.h"

namespace limber {

// Boots the emulated host, runs `command` on it as root and returns the command's exit status
// (128 + N if signal N ended it, 127 if it was not found, 126 if it could not be run).
//
// The command gets this process's working folder and standard streams, and a fresh environment.
// The first SIGINT, SIGTERM or SIGHUP is passed on to it; a second one ends the lab at once.
//
// Throws for bad options, and, with the kernel's log, if the emulated host reports a fault,
// resets or stops responding.
int runInLab(const LabOptions& options, const std::vector<std::string>& command);

}  // namespace limber
