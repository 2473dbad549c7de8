// SPDX-License-Identifier: MIT
#pragma once

#include <filesystem>
#include <string>
#include <vector>

// What a program needs from the file system in order to start.
namespace limber {

struct SharedLibrary {
  // As the program asks for it: a soname or, rarely, a path.
  std::string name;
  std::filesystem::path file;
};

// All empty for a static program, and for a file that is no program.
struct Needs {
  // An ELF program's loader, and every library that it loads on this machine.
  std::filesystem::path loader;
  std::vector<SharedLibrary> libraries;

  // A script's interpreter and, if that is env, the program that it starts.
  std::filesystem::path interpreter;
  std::string envProgram;
};

// Throws InputError if `program` is for another processor, is damaged, or lacks a library.
Needs findNeeds(const std::filesystem::path& program);

}  // namespace limber
