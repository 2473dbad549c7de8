// SPDX-License-Identifier: MIT
#include "cli/CheckCommand.h"

#include <iostream>
#include <memory>

#include "experiment/Describe.h"

namespace limber {

Command checkCommand() {
  struct Arguments {
    std::string file;
    bool json = false;
  };
  const auto arguments = std::make_shared<Arguments>();
  return {
      .name = "check",
      .summary = "Check an experiment file and print what it would run",
      .options = {{"FILE", "FILE", "The experiment file",
                   [=](const std::string& file) { arguments->file = file; }, true},
                  {"--json", "", "Print JSON",
                   [=](const std::string&) { arguments->json = true; }}},
      .run =
          [=] {
            const Experiment experiment = readExperiment(arguments->file);
            std::cout << (arguments->json ? describeJson(experiment) : describeText(experiment));
            return 0;
          },
  };
}

}  // namespace limber
