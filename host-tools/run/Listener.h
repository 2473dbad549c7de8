// SPDX-License-Identifier: MIT
#pragma once

#include <filesystem>

#include "base/Fd.h"

namespace limber {

// A Unix socket that only its owner can connect to; libvirt hands it to QEMU's user.
class Listener {
 public:
  explicit Listener(std::filesystem::path path);
  Listener(const Listener&) = delete;
  Listener& operator=(const Listener&) = delete;
  ~Listener();

  const std::filesystem::path& path() const { return path_; }

  // Throws Error if nobody has connected yet.
  Fd accept() const;

 private:
  std::filesystem::path path_;
  Fd socket_;
};

}  // namespace limber
