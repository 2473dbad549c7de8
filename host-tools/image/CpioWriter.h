// SPDX-License-Identifier: MIT
#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <string_view>

#include "base/Fd.h"

struct archive;

namespace limber {

// Streams a newc cpio archive whose members belong to root. `mode` is as in st_mode.
class CpioWriter {
 public:
  using Path = std::filesystem::path;

  explicit CpioWriter(const Path& file);

  // `data` is a file's contents or a symlink's target.
  void add(const Path& path, unsigned mode, const std::string& data);
  void addCopy(const Path& path, unsigned mode, const Path& source);
  void finish();

 private:
  void writeHeader(const Path& path, unsigned mode, uint64_t size, const char* target = nullptr);
  void writeData(std::string_view data);
  void check(bool succeeded) const;

  Path path_;
  Fd file_;
  std::unique_ptr<archive, int (*)(archive*)> archive_;
};

}  // namespace limber
