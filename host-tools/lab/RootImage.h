// SPDX-License-Identifier: MIT
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "image/Initramfs.h"
#include "lab/LabOptions.h"
#include "lab/Shares.h"

namespace limber {

// The emulated host's root file system: init, its orders, and a minimal /etc and /var.
Initramfs makeRootImage(const LabOptions& options, const std::vector<std::string>& command,
                        const Shares& shares, const std::filesystem::path& guestQemu);

}  // namespace limber
