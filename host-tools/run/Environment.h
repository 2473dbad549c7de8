// SPDX-License-Identifier: MIT
#pragma once

#include <string>
#include <vector>

#include "results/Results.h"
#include "run/Host.h"

namespace limber {

// All that is known before a guest has run.
Environment describeHost(const Host& host, const std::string& bwdBackend);

// Works out which source BWD used in an experiment.
class DetectorUse {
 public:
  void add(const Switches& switches, const std::string& bwdBackend, const RunResult& run);

  // "lbr" if any sample came from a branch record, else "registers" if there were samples. If
  // BWD was on but never had cause to sample, the source that it stood ready to use; else "none".
  std::string name() const;

 private:
  bool lbrSamples_ = false;
  bool samples_ = false;
  std::string ready_ = "none";
};

}  // namespace limber
