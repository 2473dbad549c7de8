// SPDX-License-Identifier: MIT
#include "experiment/Experiment.h"

#include "base/Error.h"
#include "base/Text.h"

namespace limber {

const Plan& Experiment::plan(const std::string& caseName, const std::string& variant) const {
  for (const Plan& candidate : plans) {
    if (candidate.caseName == caseName && candidate.variant == variant) return candidate;
  }
  throw Error("the experiment has no variant " + quote(variant) + " in case " + quote(caseName));
}

}  // namespace limber
