// SPDX-License-Identifier: MIT
#include "lab/Shares.h"

#include <algorithm>
#include <array>

#include "base/Error.h"
#include "base/Text.h"
#include "lab/Layout.h"

namespace limber {
namespace {

namespace fs = std::filesystem;

// Were one of these shared, the lab would break, or its libvirtd would take over this machine's.
constexpr std::array kOwnFolders{"/proc",
                                 "/sys",
                                 "/dev/pts",
                                 "/etc/libvirt",
                                 "/run/libvirt",
                                 "/run/limber",
                                 "/var/lib/libvirt",
                                 "/var/log/libvirt",
                                 "/var/cache/libvirt"};

bool isWithin(const fs::path& path, const fs::path& folder) {
  return std::ranges::mismatch(folder, path).in1 == folder.end();
}

}  // namespace

bool Shares::Mount::writable() const { return tag != layout::kOuterRootTag; }

void Shares::add(const Path& path, Access access) {
  const auto refuse = [&](const std::string& cause) {
    throw InputError("cannot share '" + printable(path.string()) + "' with the lab: " + cause);
  };
  std::error_code failure;
  const Path real = fs::canonical(path, failure);
  if (failure) refuse(failure.message());
  if (access == Access::Writable && !fs::is_directory(real)) refuse("not a folder");
  for (const char* own : kOwnFolders) {
    if (isWithin(own, real) || isWithin(real, own)) {
      refuse(std::string("the lab needs its own ") + own);
    }
  }
  paths_[real] = std::max(paths_[real], access);
  addSymlinks(fs::absolute(path));
}

void Shares::addMoved(const Path& source, const Path& target) { moved_[target] = source; }

// The path is known to resolve, so there is no loop.
void Shares::addSymlinks(const Path& path) {
  Path folder = "/";
  for (const Path& part : path.relative_path()) {
    const Path next = folder / part;
    if (fs::is_symlink(next)) {
      symlinks_[next] = fs::read_symlink(next);
      addSymlinks(folder / symlinks_[next]);
    }
    folder = fs::canonical(next);
  }
}

std::vector<Shares::Mount> Shares::mounts() const {
  std::vector<Mount> mounts;
  size_t writable = 0;
  const auto nextTag = [&] { return "share" + std::to_string(writable++); };
  for (const auto& share : paths_) {
    const auto& [path, access] = share;
    const auto cover = std::find_if(mounts.rbegin(), mounts.rend(), [&](const Mount& mount) {
      return isWithin(share.first, mount.target);
    });
    const bool isWritable = access == Access::Writable;
    if (cover != mounts.rend() && (access == Access::ReadOnly || cover->writable() == isWritable)) {
      continue;
    }
    mounts.push_back({path, path, isWritable ? nextTag() : layout::kOuterRootTag});
  }
  if (writable > kMaxWritableShares) {
    throw InputError("the lab can share at most " + std::to_string(kMaxWritableShares) +
                     " separate folders; share one that holds several");
  }
  for (const auto& [target, source] : moved_) mounts.push_back({source, target, nextTag()});
  return mounts;
}

}  // namespace limber
