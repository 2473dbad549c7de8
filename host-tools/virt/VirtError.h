// SPDX-License-Identifier: MIT
#pragma once

#include <string>

#include "base/Error.h"

namespace limber {

// "WHAT: " and libvirt's message for the calling thread's last failed call.
class VirtError : public Error {
 public:
  explicit VirtError(const std::string& what);
};

// Passes on the result of a libvirt call, or throws if it is negative.
int checkVirt(int result, const std::string& what);

// Takes over a string that libvirt allocated, or throws if it is null.
std::string takeVirtString(char* text, const std::string& what);

}  // namespace limber
