// SPDX-License-Identifier: MIT
#pragma once

#include <filesystem>
#include <map>
#include <string>

namespace limber {

// The contents of an initial RAM file system, owned by root. Cheap to copy: files are read only
// by write().
//
// `path` is always an absolute path in the image. Missing parent folders are created, and parents
// that are symlinks in the image are followed. A later file or symlink replaces an earlier one.
// A source that is missing or cannot work is an InputError. The kernel's built-in image already
// provides /dev/console.
class Initramfs {
 public:
  using Path = std::filesystem::path;

  void addFolder(const Path& path, unsigned mode = 0755);
  void addSymlink(const Path& path, const Path& target);
  void addText(const Path& path, std::string text, unsigned mode = 0644);

  // Adds the regular file that `source` leads to, with its permissions.
  void addFile(const Path& path, const Path& source);

  // Like addFile, and adds what the file needs in order to start: an ELF program's loader and
  // shared libraries, or a script's interpreter (also behind `env`), unless the image has that
  // already. A file of any other kind needs nothing. Libraries opened with dlopen are not found.
  // Each dynamically linked program costs one short subprocess.
  void addProgram(const Path& path, const Path& source);

  [[nodiscard]] bool contains(const Path& path) const;

  // Writes an uncompressed newc cpio archive, the form that the kernel unpacks fastest.
  void write(const Path& file) const;

 private:
  struct Entry {
    // File type and permissions, as in st_mode.
    unsigned mode = 0;
    // A file's text or a symlink's target.
    std::string data;
    // Where a file's contents are, if not in `data`.
    Path source;
  };

  [[nodiscard]] Path resolve(const Path& path, int depth = 0) const;
  void add(const Path& path, Entry entry);
  void addNeeds(const Path& source, int depth);
  void addLibrary(const Path& path, const Path& source);

  // Ordered so that each folder comes before its contents.
  std::map<Path, Entry> entries_;
};

}  // namespace limber
