// SPDX-License-Identifier: MIT
#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <utility>

#include "agent/System.h"

namespace limber::agent {

// The guest's vCPUs, as sysfs shows them.
class Vcpus {
 public:
  explicit Vcpus(std::string sysfs) : sysfs_(std::move(sysfs)) {}

  int online() const;

  void bringAllOnline() const;

  // Acts on a kernel uevent, and says whether it concerned a vCPU. Only a vCPU that was just
  // added is brought online: one that goes offline is about to be ejected.
  bool handle(std::string_view uevent) const;

  // Handles the events of openUevents() for ever, calling `changed` after each that mattered.
  [[noreturn]] void follow(const Descriptor& uevents, const std::function<void()>& changed) const;

 private:
  void bringOnline(std::string_view device) const;

  std::string sysfs_;
};

// Open this before bringAllOnline(), so that no vCPU falls between the two.
Descriptor openUevents();

}  // namespace limber::agent
