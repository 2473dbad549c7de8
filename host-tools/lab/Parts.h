// SPDX-License-Identifier: MIT
#pragma once

#include <filesystem>

#include "lab/LabOptions.h"
#include "lab/Shares.h"

namespace limber {

// The files on this machine that a lab is made of.
struct Parts {
  std::filesystem::path kernel;
  // Emulates the host.
  std::filesystem::path qemu;
  // Runs the guests on it.
  std::filesystem::path guestQemu;
  Shares shares;
};

// Throws InputError if something that `options` names is missing, and Error if a part of the
// installation is.
Parts findParts(const LabOptions& options);

}  // namespace limber
