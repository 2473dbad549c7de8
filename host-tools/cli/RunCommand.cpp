// SPDX-License-Identifier: MIT
#include "cli/RunCommand.h"

#include <memory>

#include "run/Dispatch.h"

namespace limber {

Command runCommand() {
  const auto request = std::make_shared<RunRequest>();
  using Value = const std::string&;
  return {
      .name = "run",
      .summary = "Run an experiment and compare its variants",
      .options = {{"FILE", "FILE", "The experiment file", [=](Value file) { request->file = file; },
                   true},
                  {"-o,--out", "DIR", "A new or empty folder for the results and logs",
                   [=](Value folder) { request->output.folder = folder; }, true},
                  {"--lab", "", "Run on the emulated host", [=](Value) { request->lab = true; }},
                  {"-c,--connect", "URI", "Run under this libvirt connection",
                   [=](Value uri) { request->uri = uri; }},
                  {"--json", "", "Print the summary as JSON",
                   [=](Value) { request->output.json = true; }}},
      .footer =
          "With neither --lab nor -c, the local libvirt is used if a guest boots there, and\n"
          "the lab if not.",
      .run = [=] { return dispatchRun(*request); },
  };
}

}  // namespace limber
