// SPDX-License-Identifier: MIT
#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

namespace limber {

// Each writable share takes a PCI slot.
inline constexpr size_t kMaxWritableShares = 24;

// Which parts of this machine the lab sees. Adding a path that is missing, or that would hide the
// lab's own system folders, throws InputError.
class Shares {
 public:
  using Path = std::filesystem::path;

  enum class Access {
    ReadOnly,   // Unless it lies in a writable share.
    Immutable,  // Read-only even there, so that the lab can cache it.
    Writable,
  };

  struct Mount {
    Path source;
    Path target;
    // The 9p export that it comes from: its own if it is writable.
    std::string tag;

    bool writable() const;
  };

  void add(const Path& path, Access access);
  // A writable folder that appears at another path.
  void addMoved(const Path& source, const Path& target);

  // Parents first, without those that another one makes needless.
  std::vector<Mount> mounts() const;

  // The symlinks, with their targets, that lead from the paths given to the mounts.
  const std::map<Path, Path>& symlinks() const { return symlinks_; }

 private:
  void addSymlinks(const Path& path);

  std::map<Path, Access> paths_;
  std::map<Path, Path> moved_;
  std::map<Path, Path> symlinks_;
};

}  // namespace limber
