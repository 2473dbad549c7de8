// SPDX-License-Identifier: MIT
#pragma once

#include <optional>

#include "experiment/Experiment.h"
#include "experiment/Field.h"

namespace limber {

// Sets the experiment's cases, variants and plans from the three keys that decide them.
void readPlans(const Field& vms, const std::optional<Field>& cases,
               const std::optional<Field>& variants, Experiment& experiment);

}  // namespace limber
