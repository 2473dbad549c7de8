// SPDX-License-Identifier: MIT
#include "cli/CommandLine.h"
#include "cli/LabCommand.h"

int main(int argc, char** argv) {
  const std::vector<limber::Command> commands{
      // In the order of the help.
      limber::labCommand(),
  };
  return limber::runCommandLine(commands, {argv + 1, argv + argc});
}
