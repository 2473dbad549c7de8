// SPDX-License-Identifier: MIT
#pragma once

#include <functional>
#include <string>
#include <vector>

namespace limber {

// An option ("-c,--connect") or, with a name that has no dash, a positional argument.
struct Option {
  std::string names;
  std::string valueName;  // As the help shows it. Empty for a flag, which takes no value.
  std::string help;
  // Called if the option is given. The option's name is put before an InputError's message.
  std::function<void(const std::string& value)> set;
  bool required = false;
  bool repeatable = false;  // If so, set() is called once for each occurrence.
};

// A subcommand, described without CLI11 so that its file compiles quickly.
struct Command {
  std::string name;
  std::string summary;
  std::vector<Option> options{};
  // If set, receives the words after "--", untouched.
  std::function<void(const std::vector<std::string>& words)> setTrailing{};
  std::string footer{};  // Ends the help.
  // Returns the exit status, or throws Error.
  std::function<int()> run{};
};

}  // namespace limber
