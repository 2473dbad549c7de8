// SPDX-License-Identifier: MIT
#pragma once

#include <atomic>
#include <functional>
#include <set>
#include <string>
#include <string_view>
#include <utility>

#include "agent/System.h"

namespace limber::agent {

// The guest's vCPUs, as sysfs shows them. One thread may change them while others count.
class Vcpus {
 public:
  explicit Vcpus(std::string sysfs) : sysfs_(std::move(sysfs)) {}

  int online() const;

  // Online or not. An ejected vCPU counts until the kernel is done with it.
  int plugged() const { return plugged_; }

  void bringAllOnline();

  // Acts on a kernel uevent, and says whether it concerned a vCPU. Only a vCPU that was just
  // added is brought online: one that goes offline is about to be ejected.
  bool handle(std::string_view uevent);

  // Handles the events of openUevents() for ever, calling `changed` after each that mattered.
  [[noreturn]] void follow(const Descriptor& uevents, const std::function<void()>& changed);

 private:
  void bringOnline(std::string_view device) const;

  std::string sysfs_;
  std::set<std::string> devices_;  // From uevents: sysfs still shows a device at its "remove".
  std::atomic<int> plugged_ = 0;
};

// Open this before bringAllOnline(), so that no vCPU falls between the two.
Descriptor openUevents();

}  // namespace limber::agent
