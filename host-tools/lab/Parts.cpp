// SPDX-License-Identifier: MIT
#include "lab/Parts.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>

#include <cstdlib>

#include "base/Error.h"
#include "base/File.h"
#include "base/Install.h"
#include "base/Text.h"
#include "lab/Emulator.h"
#include "lab/Layout.h"

namespace limber {
namespace {

namespace fs = std::filesystem;
using Access = Shares::Access;

constexpr const char* kStockQemu = "/usr/bin/qemu-system-x86_64";

bool isKernelImage(const fs::path& file) {
  constexpr size_t kBzImageMagicOffset = 0x202;
  const std::string head = readAll(openFile(file, O_RDONLY).get(), file, kBzImageMagicOffset + 4);
  return head.starts_with("\177ELF") || head.rfind("HdrS") == kBzImageMagicOffset;
}

fs::path findKernel(const std::string& name) {
  if (name == "lab" || name == "stock" || name == "debug") {
    // Booting vmlinux through PVH spares the decompression.
    fs::path file = libDir() / ("kernel-" + name) / "vmlinux";
    if (fs::exists(file)) return file;
    throw Error(file.string() + " is missing; 'scripts/build-kernel " + name + "' builds it");
  }
  std::error_code ignored;
  if (!fs::is_regular_file(name, ignored)) {
    throw InputError("the kernel " + quote(name) + " is neither a file nor lab, stock or debug");
  }
  if (!isKernelImage(name)) throw InputError(quote(name) + " is not a vmlinux or a bzImage");
  return name;
}

// The cache that the build scripts use too. Empty if the environment names none.
fs::path cacheFolder() {
  const auto variable = [](const char* name) {
    const char* value = std::getenv(name);
    return fs::path(value != nullptr ? value : "");
  };
  if (fs::path folder = variable("LIMBER_CACHE"); !folder.empty()) return folder;
  if (const fs::path folder = variable("XDG_CACHE_HOME"); !folder.empty()) return folder / "limber";
  const fs::path home = variable("HOME");
  return home.empty() ? home : home / ".cache" / "limber";
}

std::string identityOf(const fs::path& file) {
  struct stat status {};
  ::stat(file.c_str(), &status);
  return fmt::format("{} {} {}\n", status.st_ino, status.st_size, status.st_ctime);
}

// libvirt's probe of QEMU takes longer than the rest of a boot. libvirt checks for itself that a
// cached answer still holds; the key only keeps different labs from replacing each other's.
void shareCapabilityCache(const LabOptions& options, Parts& parts) {
  const fs::path cache = cacheFolder();
  if (cache.empty()) return;
  const size_t key = std::hash<std::string>()(identityOf(parts.kernel) + identityOf(parts.qemu) +
                                              identityOf(parts.guestQemu) + emulatedCpu(options) +
                                              std::to_string(options.cpus));
  const fs::path folder = cache / "libvirt" / fmt::format("{:016x}", key);
  std::error_code ignored;  // Without a cache, the lab is only slower.
  fs::create_directories(folder, ignored);
  if (::access(folder.c_str(), W_OK) == 0) {
    parts.shares.addMoved(fs::canonical(folder), layout::kCapabilityCache);
  }
}

void shareInstallation(Shares& shares) {
  for (const fs::path& folder : {binDir(), libDir()}) {
    if (!fs::exists(folder)) continue;
    shares.add(folder, Access::ReadOnly);
    // In a build folder, QEMU and the kernels are symlinks into the cache.
    for (const fs::directory_entry& entry : fs::directory_iterator(folder)) {
      if (folder == libDir() && entry.is_symlink() && entry.exists()) {
        shares.add(entry.path(), Access::Immutable);
      }
    }
  }
}

}  // namespace

Parts findParts(const LabOptions& options) {
  Parts parts;
  // Every process needs a working folder, and in a container it is often "/". The lab has its own.
  if (fs::current_path() != "/") parts.shares.add(fs::current_path(), Access::Writable);
  for (const fs::path& path : options.shares) parts.shares.add(path, Access::Writable);
  for (const fs::path& path : options.readOnlyShares) parts.shares.add(path, Access::ReadOnly);
  for (const char* folder : {"/usr", "/etc/alternatives"}) {
    if (fs::exists(folder)) parts.shares.add(folder, Access::ReadOnly);
  }
  shareInstallation(parts.shares);

  parts.kernel = fs::canonical(findKernel(options.kernel));
  parts.qemu = fs::canonical(libFile("qemu/qemu-system-x86_64"));
  parts.guestQemu = options.stockQemu ? kStockQemu : parts.qemu;
  if (!fs::exists(parts.guestQemu)) {
    throw Error(parts.guestQemu.string() + " is missing; install qemu-system-x86");
  }
  if (options.libvirt) shareCapabilityCache(options, parts);
  return parts;
}

}  // namespace limber
