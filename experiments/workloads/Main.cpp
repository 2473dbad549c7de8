// SPDX-License-Identifier: MIT
#include <cstdio>
#include <vector>

#include "Program.h"

int main(int argc, char** argv) {
  std::vector<std::string_view> words(argv + 1, argv + argc);
  limber::load::Outcome outcome = limber::load::runProgram(words);
  if (std::fputs(outcome.output.c_str(), stdout) == EOF || std::fflush(stdout) == EOF) {
    std::perror("limber-load: cannot write the result");
    return 1;
  }
  std::fputs(outcome.error.c_str(), stderr);
  return outcome.exitStatus;
}
