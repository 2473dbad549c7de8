// SPDX-License-Identifier: MIT
#include "lab/init/Mounts.h"

#include <fcntl.h>
#include <sys/mount.h>
#include <sys/stat.h>

#include "lab/Layout.h"
#include "lab/init/System.h"

namespace limber::init {
namespace {

constexpr const char* kOuterRoot = "/run/limber/outer";

// 512000 bytes is the largest message that the virtio transport takes.
constexpr const char* kTransport = "trans=virtio,version=9p2000.L,msize=512000,access=any,";
// What is read-only is taken not to change, so all of it is cached.
constexpr const char* kReadOnlyCaching = "cache=loose,ignoreqv";
// Reads and writes go straight through, so each side sees the other's at once and a crash loses
// nothing. The page cache serves only mmap.
constexpr const char* kWritableCaching = "cache=mmap,directio";

bool exists(const std::string& path) { return ::access(path.c_str(), F_OK) == 0; }

void makeFolder(const std::string& path) {
  if (path.empty() || exists(path)) return;
  makeFolder(path.substr(0, path.rfind('/')));
  check(::mkdir(path.c_str(), 0755), "cannot create " + path);
}

void mountOn(const std::string& target, const char* type, const std::string& options = {},
             const char* source = nullptr, unsigned long flags = 0) {
  makeFolder(target);
  check(::mount(source != nullptr ? source : type, target.c_str(), type, flags, options.c_str()),
        std::string("cannot mount ") + type + " on " + target);
}

void bindFromOuterRoot(const std::string& path) {
  const std::string source = kOuterRoot + path;
  struct stat status {};
  check(::stat(source.c_str(), &status), "cannot find " + path);
  if (S_ISDIR(status.st_mode)) {
    makeFolder(path);
  } else if (!exists(path)) {
    makeFolder(path.substr(0, path.rfind('/')));
    check(::mknod(path.c_str(), S_IFREG, 0), "cannot create " + path);
  }
  check(::mount(source.c_str(), path.c_str(), nullptr, MS_BIND, nullptr), "cannot bind " + path);
}

void mountCgroups() {
  // Without favordynmods, each vCPU thread that libvirt moves waits for an RCU grace period.
  mountOn("/sys/fs/cgroup", "cgroup2", "favordynmods");
  const std::string what = "cannot enable the cpu and cpuset controllers";
  const std::string controllers = "+cpu +cpuset";
  const Fd file(check(::open("/sys/fs/cgroup/cgroup.subtree_control", O_WRONLY), what));
  check(::write(file.get(), controllers.data(), controllers.size()), what);
}

}  // namespace

void mountDevices() { mountOn("/dev", "devtmpfs"); }

void mountKernelFileSystems() {
  mountOn("/proc", "proc");
  mountOn("/sys", "sysfs");
  mountOn("/dev/pts", "devpts");
  mountOn("/dev/shm", "tmpfs");
  mountCgroups();
  // A user's own kernel may lack these.
  if (exists("/sys/kernel/debug")) mountOn("/sys/kernel/debug", "debugfs");
  if (exists("/sys/kernel/tracing")) mountOn("/sys/kernel/tracing", "tracefs");

  check(::symlink("/proc/self/fd", "/dev/fd"), "cannot create /dev/fd");
  int fd = 0;
  for (const char* link : {"/dev/stdin", "/dev/stdout", "/dev/stderr"}) {
    check(::symlink(("fd/" + std::to_string(fd++)).c_str(), link), link);
  }
}

void mountShares() {
  const std::string transport = kTransport;
  mountOn(kOuterRoot, "9p", transport + kReadOnlyCaching, layout::kOuterRootTag, MS_RDONLY);
  const std::vector<std::string> mounts = readList(layout::kMountsFile);
  for (size_t i = 0; i + 1 < mounts.size(); i += 2) {
    const std::string& tag = mounts[i];
    const std::string& path = mounts[i + 1];
    if (tag == layout::kOuterRootTag) {
      bindFromOuterRoot(path);
    } else {
      mountOn(path, "9p", transport + kWritableCaching, tag.c_str());
    }
  }
  check(::umount2(kOuterRoot, MNT_DETACH), "cannot unmount the outer root");
}

}  // namespace limber::init
