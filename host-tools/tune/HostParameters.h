// SPDX-License-Identifier: MIT
#pragma once

#include <filesystem>
#include <string>
#include <utility>

namespace limber {

// The kvm module's parameters on this machine. Failures throw Error, which tells a kernel without
// KVM, without BWD or with another BWD ABI from a lack of permission or a refused value.
class HostParameters {
 public:
  explicit HostParameters(std::filesystem::path root = "/sys/module/kvm/parameters")
      : root_(std::move(root)) {}

  bool has(const std::string& name) const;

  // Throws unless the kernel has BWD, in the version that we know.
  void requireBwd() const;

  // Without the newline. Switches read as Y or N.
  std::string read(const std::string& name) const;
  void write(const std::string& name, const std::string& value) const;

 private:
  void require(const std::string& name) const;

  std::filesystem::path root_;
};

}  // namespace limber
