// SPDX-License-Identifier: MIT
#pragma once

#include <span>
#include <string>
#include <string_view>

#include "base/Work.h"

namespace limber::load {

struct Outcome {
  int exitStatus;
  std::string output;
  std::string error;
};

/// All of limber-load but the printing. `words` leaves out the program's name.
Outcome runProgram(std::span<const std::string_view> words, WorkFunction doWork = advance);

}  // namespace limber::load
