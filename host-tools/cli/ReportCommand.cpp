// SPDX-License-Identifier: MIT
#include "cli/ReportCommand.h"

#include <iostream>
#include <memory>

#include "results/Report.h"
#include "results/ResultsFolder.h"

namespace limber {

Command reportCommand() {
  const auto folder = std::make_shared<std::string>();
  const auto json = std::make_shared<bool>(false);
  const auto run = [=] {
    const Results results = readResults(*folder);
    std::cout << (*json ? reportJson(results) : reportText(results));
    return 0;
  };
  return {
      .name = "report",
      .summary = "Print the summary of an experiment's results",
      .options = {{"DIR", "DIR", "A results folder, or its results.json",
                   [=](const std::string& value) { *folder = value; }, true},
                  {"--json", "", "Print JSON", [=](const std::string&) { *json = true; }}},
      .run = run,
  };
}

}  // namespace limber
