// SPDX-License-Identifier: MIT
#pragma once

#include <filesystem>
#include <string>

#include "base/File.h"
#include "base/TempDir.h"

namespace limber::agent {

// For tests: a folder that stands in for /sys. Names are relative to devices/system/cpu.
class FakeSysfs {
 public:
  std::string root() const { return folder_.path(); }

  void write(const std::string& name, const std::string& text) const {
    std::filesystem::create_directories(path(name).parent_path());
    writeFileAtomically(path(name), text + "\n");
  }

  std::string read(const std::string& name) const { return readFile(path(name)); }

 private:
  std::filesystem::path path(const std::string& name) const {
    return folder_.path() / "devices/system/cpu" / name;
  }

  TempDir folder_;
};

}  // namespace limber::agent
