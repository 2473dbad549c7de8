// SPDX-License-Identifier: MIT
#pragma once

#include <filesystem>
#include <optional>
#include <string>

// An installation is PREFIX/bin and PREFIX/lib/limber, where PREFIX is the parent of the running
// program's folder. The build folder has that layout too.
namespace limber {

std::filesystem::path selfPath();
std::filesystem::path binDir();
std::filesystem::path libDir();

// libDir()/name. Throws Error, saying how to build it, if it is missing.
std::filesystem::path libFile(const std::filesystem::path& name);

// The absolute path of the executable `name` in binDir() or, failing that, on PATH.
std::optional<std::filesystem::path> findProgram(const std::string& name);

}  // namespace limber
