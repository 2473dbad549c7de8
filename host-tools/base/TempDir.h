// SPDX-License-Identifier: MIT
#pragma once

#include <filesystem>
#include <string>

namespace limber {

// A new private folder, removed with its content on destruction.
class TempDir {
 public:
  // The default parent is $TMPDIR, or /tmp.
  explicit TempDir(const std::string& prefix = "limber", const std::filesystem::path& parent = {});
  TempDir(TempDir&& other) noexcept;
  TempDir& operator=(TempDir&&) = delete;
  ~TempDir();

  // Absolute.
  const std::filesystem::path& path() const { return path_; }

 private:
  std::filesystem::path path_;
};

}  // namespace limber
