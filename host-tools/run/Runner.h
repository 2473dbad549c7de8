// SPDX-License-Identifier: MIT
#pragma once

#include <filesystem>
#include <optional>

#include "experiment/Experiment.h"
#include "results/Results.h"
#include "run/Host.h"

namespace limber {

struct RunOutput {
  std::filesystem::path folder;
  bool json = false;  // The summary's form.
};

// Runs every repeat of every plan, prints the summary and returns the exit status. However it
// ends, finished runs are in the folder, the VMs are gone and the host's settings are restored.
// `emulator` describes the lab, if it was booted for this experiment.
int runExperiment(const Experiment& experiment, const Host& host, const RunOutput& output,
                  const std::optional<EmulatorSettings>& emulator);

}  // namespace limber
