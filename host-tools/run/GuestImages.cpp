// SPDX-License-Identifier: MIT
#include "run/GuestImages.h"

#include <fmt/core.h>

#include <algorithm>
#include <sstream>

#include "base/Error.h"
#include "base/Install.h"
#include "base/Process.h"
#include "base/Text.h"
#include "image/Initramfs.h"
#include "run/Host.h"

namespace limber {
namespace {

namespace fs = std::filesystem;

// Does little but set up PCI and ACPI. SeaBIOS also starts every vCPU, and they spin.
constexpr const char* kFastFirmware = "/usr/share/qemu/qboot.rom";
constexpr const char* kFirmwareName = "firmware";

Initramfs baseImage() {
  const auto busybox = findProgram("busybox");
  if (!busybox) throw Error("guests need busybox; install the package busybox-static");
  const ProcessOutput applets = runProcess({*busybox, "--list"});
  if (applets.status != 0) throw Error("'busybox --list' failed: " + printable(applets.err));

  Initramfs image;
  std::istringstream names(applets.out);
  for (std::string name; names >> name;) image.addSymlink("/bin/" + name, "busybox");
  image.addProgram("/bin/busybox", *busybox);
  // Debian's busybox shell would run its own xz, say, in place of the experiment's.
  if (const auto dash = findProgram("dash")) image.addProgram("/bin/sh", *dash);
  image.addFile("/init", libFile("limber-agent"));
  image.addFile("/bin/limber-load", binDir() / "limber-load");
  image.addText("/etc/passwd", "root:x:0:0:root:/work:/bin/sh\n");
  image.addText("/etc/group", "root:x:0:\n");
  image.addText("/etc/hosts", "127.0.0.1 localhost\n");
  return image;
}

void requireRoom(const VmSpec& vm, uint64_t imageBytes) {
  // The archive and its unpacked copy are in memory together, and the copy may take only half
  // of what the kernel and the archive leave.
  constexpr uint64_t kKernelMiB = 40;
  const uint64_t needed = (kKernelMiB + (3 * imageBytes >> 20)) << 20;
  if (vm.memoryBytes < needed) {
    throw InputError(fmt::format("VM {} has {} of memory, and needs {} to boot with its files",
                                 quote(vm.name), formatSize(vm.memoryBytes), formatSize(needed)));
  }
}

// $TMPDIR is often private to the user, and may be too long for a socket's path. But the lab
// sets its own, and its /tmp may be a shared folder, which cannot hold sockets.
fs::path parentFolder() { return insideLab() ? "" : "/tmp"; }

}  // namespace

GuestImages::GuestImages(const Experiment& experiment, const std::optional<fs::path>& prepared)
    : folder_("limber-run", parentFolder()) {
  for (const Plan& plan : experiment.plans) {
    for (const VmSpec& vm : plan.vms) {
      if (std::ranges::count(fileLists_, vm.files) == 0) fileLists_.push_back(vm.files);
    }
  }
  if (prepared) {
    for (const auto& file : fs::directory_iterator(*prepared)) {
      if (file.is_regular_file()) fs::copy_file(file, folder() / file.path().filename());
    }
  } else {
    build();
  }
  for (const Plan& plan : experiment.plans) {
    for (const VmSpec& vm : plan.vms) requireRoom(vm, fs::file_size(initramfs(vm)));
  }
  for (const auto& file : fs::directory_iterator(folder())) fs::permissions(file, fs::perms{0644});
  fs::permissions(folder(), fs::perms{0711});
}

void GuestImages::build() const {
  fs::copy_file(libFile("kernel-lab/vmlinux"), kernel());
  if (fs::exists(kFastFirmware)) fs::copy_file(kFastFirmware, folder() / kFirmwareName);
  const Initramfs base = baseImage();
  for (size_t i = 0; i < fileLists_.size(); ++i) {
    Initramfs image = base;
    for (const fs::path& file : fileLists_[i]) image.addProgram("/work" / file.filename(), file);
    image.write(initramfs(i));
  }
}

fs::path GuestImages::firmware() const {
  const fs::path path = folder() / kFirmwareName;
  return fs::exists(path) ? path : fs::path();
}

fs::path GuestImages::initramfs(const VmSpec& vm) const {
  return initramfs(std::ranges::find(fileLists_, vm.files) - fileLists_.begin());
}

fs::path GuestImages::initramfs(size_t index) const {
  return folder() / fmt::format("initramfs-{}", index);
}

}  // namespace limber
