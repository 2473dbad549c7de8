// SPDX-License-Identifier: MIT
#pragma once

#include "base/Json.h"
#include "results/Results.h"

namespace limber {

Json environmentJson(const Environment& environment);

}  // namespace limber
