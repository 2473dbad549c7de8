// SPDX-License-Identifier: MIT
#pragma once

#include <optional>
#include <string>

#include "tune/BwdSettings.h"
#include "tune/HostParameters.h"
#include "tune/MissEvents.h"

namespace limber {

struct HostTuning {
  BwdSettings settings;
  MissEvents events;  // Zero where none is counted.
  bool pauseExiting = true;
  std::string backend;
};

HostTuning readHostTuning(const HostParameters& parameters);

// Sets what is given. Throws InputError, with nothing changed, if a value is "inherit".
void tuneHost(const HostParameters& parameters, const BwdSettings& changes,
              const std::optional<MissEvents>& events);

}  // namespace limber
