// SPDX-License-Identifier: MIT
#pragma once

#include <sys/types.h>

#include <string>
#include <vector>

#include "base/Fd.h"

// What init needs of the system. It is linked statically, so it cannot use all of base/.
namespace limber::init {

// Throws Error with errno if `result` is negative, and returns it otherwise.
int check(long result, const std::string& what);

std::string readText(const char* path);
// A file of strings that end in NUL.
std::vector<std::string> readList(const char* path);

struct Program {
  std::vector<std::string> arguments;
  std::vector<std::string> environment;
  // Become descriptors 0, 1, 2 and so on.
  std::vector<int> descriptors;
  // If set, the name of a variable that receives the new process's ID.
  const char* pidVariable = nullptr;
};

// Starts a program in a session of its own. If it cannot be executed, the process says so and ends
// with status 127 or 126, as in a shell.
pid_t spawn(Program program);

}  // namespace limber::init
