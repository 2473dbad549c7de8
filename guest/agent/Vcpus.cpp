// SPDX-License-Identifier: MIT
#include "agent/Vcpus.h"

#include <fcntl.h>
#include <glob.h>
#include <linux/netlink.h>
#include <sys/socket.h>

#include <array>
#include <cstdio>
#include <cstdlib>

namespace limber::agent {
namespace {

constexpr std::string_view kDevicePrefix = "/devices/system/cpu/cpu";

bool isVcpu(std::string_view device) {
  return device.starts_with(kDevicePrefix) && device.size() > kDevicePrefix.size() &&
         device.find_first_not_of("0123456789", kDevicePrefix.size()) == std::string_view::npos;
}

}  // namespace

int Vcpus::online() const {
  const std::string list = readAttribute(sysfs_ + "/devices/system/cpu/online");  // "0-2,5"
  long count = 0;
  char* end = nullptr;
  for (const char* next = list.c_str(); *next != '\0'; next = end + (*end == '\0' ? 0 : 1)) {
    const long first = std::strtol(next, &end, 10);
    const long last = *end == '-' ? std::strtol(end + 1, &end, 10) : first;
    count += last - first + 1;
  }
  return static_cast<int>(count);
}

void Vcpus::bringOnline(std::string_view device) const {
  const std::string path = sysfs_ + std::string(device) + "/online";
  if (readAttribute(path) != "0") {
    return;
  }
  const Descriptor file(::open(path.c_str(), O_WRONLY | O_CLOEXEC));
  if (file.get() < 0 || ::write(file.get(), "1", 1) < 0) {
    std::perror(("limber-agent: " + path).c_str());
  }
}

void Vcpus::bringAllOnline() {
  glob_t found{};
  ::glob((sysfs_ + std::string(kDevicePrefix) + "[0-9]*").c_str(), 0, nullptr, &found);
  devices_.clear();
  for (std::size_t i = 0; i < found.gl_pathc; ++i) {
    bringOnline(*devices_.insert(found.gl_pathv[i] + sysfs_.size()).first);
  }
  ::globfree(&found);
  plugged_ = static_cast<int>(devices_.size());
}

bool Vcpus::handle(std::string_view uevent) {
  const std::string_view summary = uevent.substr(0, uevent.find('\0'));  // "ACTION@DEVICE"
  const std::size_t at = summary.find('@');
  if (at == std::string_view::npos || !isVcpu(summary.substr(at + 1))) {
    return false;
  }
  const std::string device(summary.substr(at + 1));
  if (summary.starts_with("add@")) {
    devices_.insert(device);
    bringOnline(device);
  } else if (summary.starts_with("remove@")) {
    devices_.erase(device);
  }
  plugged_ = static_cast<int>(devices_.size());
  return true;
}

void Vcpus::follow(const Descriptor& uevents, const std::function<void()>& changed) {
  std::array<char, 4096> buffer{};
  for (;;) {
    const ssize_t size = ::recv(uevents.get(), buffer.data(), buffer.size(), 0);
    if (size < 0 && errno == ENOBUFS) {  // Events were lost.
      bringAllOnline();
      changed();
    } else if (handle({buffer.data(), static_cast<std::size_t>(check(size, "reading uevents"))})) {
      changed();
    }
  }
}

Descriptor openUevents() {
  Descriptor socket(check(::socket(AF_NETLINK, SOCK_DGRAM | SOCK_CLOEXEC, NETLINK_KOBJECT_UEVENT),
                          "opening the uevent socket"));
  sockaddr_nl address{};
  address.nl_family = AF_NETLINK;
  address.nl_groups = 1;  // The kernel's own events, not udev's.
  check(::bind(socket.get(), reinterpret_cast<sockaddr*>(&address), sizeof address),
        "subscribing to uevents");
  return socket;
}

}  // namespace limber::agent
