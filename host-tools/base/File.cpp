// SPDX-License-Identifier: MIT
#include "base/File.h"

#include <fcntl.h>

#include <algorithm>
#include <array>
#include <cstdio>

#include "base/Error.h"
#include "base/Units.h"

namespace limber {

Fd openFile(const std::filesystem::path& path, int flags, mode_t mode) {
  const std::string what = "cannot open " + path.string();
  Fd fd(::open(path.c_str(), flags | O_CLOEXEC, mode));
  if (!fd) throwErrno(what);
  return fd;
}

Pipe makePipe() {
  std::array<int, 2> ends{};
  if (::pipe2(ends.data(), O_CLOEXEC) != 0) throwErrno("cannot create a pipe");
  return {Fd(ends[0]), Fd(ends[1])};
}

std::string readAll(int fd, const std::string& name, size_t limit) {
  std::string data;
  std::array<char, 16384> buffer{};
  while (data.size() < limit) {
    const ssize_t count = ::read(fd, buffer.data(), std::min(buffer.size(), limit - data.size()));
    if (count == 0) break;
    if (count > 0) {
      data.append(buffer.data(), count);
    } else if (const int code = errno; code != EINTR) {
      throwErrno("cannot read " + name, code);
    }
  }
  return data;
}

void writeAll(int fd, std::string_view data, const std::string& name) {
  while (!data.empty()) {
    const ssize_t count = ::write(fd, data.data(), data.size());
    if (count >= 0) {
      data.remove_prefix(count);
    } else if (const int code = errno; code != EINTR) {
      throwErrno("cannot write " + name, code);
    }
  }
}

std::string readFile(const std::filesystem::path& path) {
  return readAll(openFile(path, O_RDONLY).get(), path);
}

std::string readInputFile(const std::filesystem::path& path, size_t limit) {
  std::string data;
  try {
    data = readAll(openFile(path, O_RDONLY).get(), path, limit + 1);
  } catch (const Error& error) {
    throw InputError(error.what());
  }
  if (data.size() > limit) {
    throw InputError(path.string() + ": the file is larger than the limit of " + formatSize(limit));
  }
  return data;
}

void writeFile(const std::filesystem::path& path, std::string_view data) {
  writeAll(openFile(path, O_WRONLY | O_CREAT | O_TRUNC).get(), data, path);
}

void writeFileAtomically(const std::filesystem::path& path, std::string_view data) {
  const std::filesystem::path draft =
      path.parent_path() / ("." + path.filename().string() + "." + std::to_string(::gettid()));
  try {
    const Fd fd = openFile(draft, O_WRONLY | O_CREAT | O_TRUNC | O_NOFOLLOW);
    writeAll(fd.get(), data, path);
    if (::fsync(fd.get()) != 0 || std::rename(draft.c_str(), path.c_str()) != 0) {
      const int code = errno;
      throwErrno("cannot write " + path.string(), code);
    }
  } catch (const Error&) {
    ::unlink(draft.c_str());
    throw;
  }
}

}  // namespace limber
