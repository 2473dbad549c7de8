// SPDX-License-Identifier: MIT
#pragma once

#include <cerrno>
#include <stdexcept>
#include <string>

namespace limber {

inline constexpr int kExitDone = 0;
inline constexpr int kExitFailed = 1;
inline constexpr int kExitBadInput = 2;

// A failed operation. main() prints "limber: " and the message, and exits with exitStatus().
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
  virtual int exitStatus() const { return kExitFailed; }
};

// Bad usage or input: something that the user can correct in a command line or a file.
class InputError : public Error {
 public:
  using Error::Error;
  int exitStatus() const override { return kExitBadInput; }
};

// "WHAT: No such file or directory".
std::string withErrno(const std::string& what, int code = errno);

// Throws Error(withErrno(what, code)).
[[noreturn]] void throwErrno(const std::string& what, int code = errno);

}  // namespace limber
