// SPDX-License-Identifier: MIT
#pragma once

#include <sys/types.h>

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>

#include "base/Fd.h"

// Everything here throws Error with the path and the cause. Descriptors close on exec.
namespace limber {

Fd openFile(const std::filesystem::path& path, int flags, mode_t mode = 0666);

struct Pipe {
  Fd read;
  Fd write;
};
Pipe makePipe();

// `name` is what an error calls the descriptor. Reading stops after `limit` bytes.
std::string readAll(int fd, const std::string& name, size_t limit = SIZE_MAX);
void writeAll(int fd, std::string_view data, const std::string& name);

std::string readFile(const std::filesystem::path& path);

// For a file that the user named: throws InputError, also if it is longer than `limit` bytes.
std::string readInputFile(const std::filesystem::path& path, size_t limit);

// Writes in place, as sysfs needs.
void writeFile(const std::filesystem::path& path, std::string_view data);

// A reader, also after a crash, finds either the old content or all of the new.
void writeFileAtomically(const std::filesystem::path& path, std::string_view data);

}  // namespace limber
