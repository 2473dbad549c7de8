// SPDX-License-Identifier: MIT
#include "base/Install.h"

#include <unistd.h>

#include <cstdlib>
#include <sstream>

#include "base/Error.h"

namespace limber {

namespace fs = std::filesystem;

fs::path selfPath() {
  // Read once: the link changes if the program is rebuilt or upgraded while it runs.
  static const fs::path self = fs::read_symlink("/proc/self/exe");
  return self;
}

fs::path binDir() { return selfPath().parent_path().parent_path() / "bin"; }

fs::path libDir() { return binDir().parent_path() / "lib" / "limber"; }

fs::path libFile(const fs::path& name) {
  fs::path path = libDir() / name;
  std::error_code ignored;
  if (!fs::exists(path, ignored)) throw Error(path.string() + " is missing; 'make' builds it");
  return path;
}

std::optional<fs::path> findProgram(const std::string& name) {
  const char* variable = std::getenv("PATH");
  std::istringstream folders(variable != nullptr ? variable : "/usr/local/bin:/usr/bin:/bin");
  std::string folder = binDir();
  do {
    const fs::path path = fs::path(folder) / name;
    std::error_code ignored;
    if (fs::is_regular_file(path, ignored) && ::access(path.c_str(), X_OK) == 0) {
      return fs::absolute(path);
    }
  } while (std::getline(folders, folder, ':'));
  return std::nullopt;
}

}  // namespace limber
