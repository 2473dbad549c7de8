// SPDX-License-Identifier: MIT
#include "loops/Loop.h"

namespace limber::loops {

Shared shared;

std::vector<Loop>& all() {
  static std::vector<Loop> loops;
  return loops;
}

bool isSetInLibrary(const volatile int* flag) { return *flag != 0; }

}  // namespace limber::loops
