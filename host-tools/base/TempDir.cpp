// SPDX-License-Identifier: MIT
#include "base/TempDir.h"

#include <cstdlib>
#include <utility>

#include "base/Error.h"

namespace limber {
namespace {

std::filesystem::path defaultParent() {
  const char* folder = std::getenv("TMPDIR");
  return folder != nullptr && *folder != '\0' ? folder : "/tmp";
}

}  // namespace

TempDir::TempDir(const std::string& prefix, const std::filesystem::path& parent) {
  const auto folder = std::filesystem::absolute(parent.empty() ? defaultParent() : parent);
  const std::string what = "cannot create a temporary folder in " + folder.string();
  std::string name = folder / (prefix + "-XXXXXX");
  if (::mkdtemp(name.data()) == nullptr) throwErrno(what);
  path_ = name;
}

TempDir::TempDir(TempDir&& other) noexcept : path_(std::exchange(other.path_, {})) {}

TempDir::~TempDir() {
  std::error_code ignored;
  if (!path_.empty()) std::filesystem::remove_all(path_, ignored);
}

}  // namespace limber
