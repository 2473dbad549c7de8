// SPDX-License-Identifier: MIT
#include "tune/HostParameters.h"

#include <asm/kvm_bwd.h>
#include <fcntl.h>
#include <fmt/core.h>

#include "base/Error.h"
#include "base/File.h"
#include "base/Text.h"

namespace limber {

bool HostParameters::has(const std::string& name) const {
  return ::access((root_ / name).c_str(), F_OK) == 0;
}

void HostParameters::require(const std::string& name) const {
  if (has(name)) return;
  if (!has(".")) throw Error("KVM is not loaded: " + root_.string() + " is missing");
  throw Error("the host's kernel lacks Limber's KVM patches: " + (root_ / name).string() +
              " is missing");
}

void HostParameters::requireBwd() const {
  const std::string version = read("bwd_abi");
  if (version != std::to_string(KVM_BWD_ABI_VERSION)) {
    throw Error(fmt::format("the host's kernel has version {} of BWD, and this limber knows {}",
                            version, KVM_BWD_ABI_VERSION));
  }
}

std::string HostParameters::read(const std::string& name) const {
  require(name);
  return std::string(trim(readFile(root_ / name)));
}

void HostParameters::write(const std::string& name, const std::string& value) const {
  require(name);
  const std::filesystem::path path = root_ / name;
  const std::string what = "cannot set " + path.string() + " to " + quote(value);
  const std::string line = value + '\n';
  const Fd fd(::open(path.c_str(), O_WRONLY | O_TRUNC | O_CLOEXEC));
  if (fd && ::write(fd.get(), line.data(), line.size()) == std::ssize(line)) return;
  const int code = errno;
  throw Error(withErrno(what, code) + (code == EACCES && ::geteuid() != 0 ? "; run as root" : ""));
}

}  // namespace limber
