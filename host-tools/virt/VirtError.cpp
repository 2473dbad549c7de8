// SPDX-License-Identifier: MIT
#include "virt/VirtError.h"

#include <libvirt/virterror.h>

#include <cstdlib>
#include <memory>

namespace limber {

VirtError::VirtError(const std::string& what) : Error(what + ": " + virGetLastErrorMessage()) {}

int checkVirt(int result, const std::string& what) {
  if (result < 0) throw VirtError(what);
  return result;
}

std::string takeVirtString(char* text, const std::string& what) {
  if (text == nullptr) throw VirtError(what);
  const std::unique_ptr<char, decltype(&std::free)> owner(text, &std::free);
  return text;
}

}  // namespace limber
