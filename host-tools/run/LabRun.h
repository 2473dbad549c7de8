// SPDX-License-Identifier: MIT
#pragma once

#include <filesystem>
#include <optional>

#include "lab/LabOptions.h"
#include "run/Runner.h"

namespace limber {

// The lab that an experiment asks for, with room for its VMs and a view of its files.
LabOptions labOptionsFor(const Experiment& experiment);

// Boots that lab and has a second limber run `file` there. The images are handed in, because
// building them is much slower under emulation.
int runExperimentInLab(const std::filesystem::path& file, const Experiment& experiment,
                       const GuestImages& images, const RunOutput& output);

// In that second limber, the folder of those images.
std::optional<std::filesystem::path> imagesFromOutside();

}  // namespace limber
