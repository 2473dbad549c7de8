// SPDX-License-Identifier: MIT
#include "agent/Init.h"

#include <fcntl.h>
#include <net/if.h>
#include <sys/ioctl.h>
#include <sys/mount.h>
#include <sys/socket.h>
#include <sys/stat.h>

#include <cstdlib>

#include "agent/System.h"

namespace limber::agent {
namespace {

void mountAt(const char* path, const char* type) {
  ::mkdir(path, 0755);
  check(::mount(type, path, type, 0, nullptr), std::string("mounting ") + path);
}

void raiseLoopback() {
  const Descriptor socket(::socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0));
  ifreq request{.ifr_ifrn = {"lo"}, .ifr_ifru = {}};
  request.ifr_flags = IFF_UP;
  ::ioctl(socket.get(), SIOCSIFFLAGS, &request);  // A kernel without IPv4 is still of use.
}

}  // namespace

void setUpSystem() {
  mountAt("/dev", "devtmpfs");
  // The kernel opens the console for PID 1 only if the initramfs has a node for it.
  if (::fcntl(STDERR_FILENO, F_GETFD) < 0) {
    const int console = check(::open("/dev/console", O_RDWR), "opening the console");
    ::dup2(console, STDOUT_FILENO);
    ::dup2(console, STDERR_FILENO);
  }
  mountAt("/proc", "proc");
  mountAt("/sys", "sysfs");
  for (const char* folder : {"/tmp", "/dev/shm"}) {
    ::mkdir(folder, 0);
    check(::chmod(folder, 01777), folder);
  }
  check(::symlink("/proc/self/fd", "/dev/fd"), "/dev/fd");
  check(::symlink("fd/0", "/dev/stdin"), "/dev/stdin");
  check(::symlink("fd/1", "/dev/stdout"), "/dev/stdout");
  check(::symlink("fd/2", "/dev/stderr"), "/dev/stderr");
  raiseLoopback();
  ::setenv("PATH", "/work:/usr/local/bin:/usr/bin:/bin:/usr/sbin:/sbin", 1);
  ::setenv("HOME", "/work", 1);
  ::mkdir("/work", 0755);
  check(::chdir("/work"), "/work");
}

}  // namespace limber::agent
