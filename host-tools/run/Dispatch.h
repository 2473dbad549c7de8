// SPDX-License-Identifier: MIT
#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "run/Runner.h"

namespace limber {

struct RunRequest {
  std::filesystem::path file;
  RunOutput output;
  bool lab = false;
  std::optional<std::string> uri;
};

// Checks the request, decides where the experiment runs, runs it and returns the exit status.
int dispatchRun(const RunRequest& request);

}  // namespace limber
