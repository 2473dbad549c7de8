// SPDX-License-Identifier: MIT
#include "image/Initramfs.h"

#include <sys/stat.h>

#include <algorithm>
#include <array>

#include "base/Error.h"
#include "base/File.h"
#include "base/Install.h"
#include "base/Text.h"
#include "image/CpioWriter.h"
#include "image/Needs.h"

namespace limber {
namespace {

// The kernel's own limits.
constexpr int kMaxSymlinkDepth = 40;
constexpr int kMaxInterpreterDepth = 5;

constexpr unsigned kPermissionBits = 0777;
constexpr std::array kProgramFolders{"/usr/local/bin", "/usr/bin", "/bin"};

}  // namespace

void Initramfs::addFolder(const Path& path, unsigned mode) {
  add(resolve(path), {S_IFDIR | mode, {}, {}});
}

void Initramfs::addSymlink(const Path& path, const Path& target) {
  add(path, {S_IFLNK | kPermissionBits, target, {}});
}

void Initramfs::addText(const Path& path, std::string text, unsigned mode) {
  add(path, {S_IFREG | mode, std::move(text), {}});
}

void Initramfs::addFile(const Path& path, const Path& source) {
  const std::string what = "cannot add " + printable(source.string());
  struct stat status {};
  if (::stat(source.c_str(), &status) != 0) throw InputError(withErrno(what));
  if (!S_ISREG(status.st_mode)) throw InputError(what + ": not a regular file");
  add(path, {S_IFREG | (status.st_mode & kPermissionBits), {}, std::filesystem::absolute(source)});
}

void Initramfs::addProgram(const Path& path, const Path& source) {
  addFile(path, source);
  addNeeds(source, 0);
}

bool Initramfs::contains(const Path& path) const { return entries_.contains(resolve(path)); }

void Initramfs::write(const Path& file) const {
  CpioWriter archive(file);
  for (const auto& [path, entry] : entries_) {
    if (entry.source.empty()) {
      archive.add(path, entry.mode, entry.data);
    } else {
      archive.addCopy(path, entry.mode, entry.source);
    }
  }
  archive.finish();
}

// Follows every symlink of the image in `path`, the last part included.
Initramfs::Path Initramfs::resolve(const Path& path, int depth) const {
  if (depth > kMaxSymlinkDepth) throw InputError("symlink loop at " + quote(path.string()));
  Path resolved = "/";
  for (const Path& part : path.relative_path()) {
    if (part.empty() || part == ".") continue;
    resolved = part == ".." ? resolved.parent_path() : resolved / part;
    const auto found = entries_.find(resolved);
    if (found != entries_.end() && S_ISLNK(found->second.mode)) {
      resolved = resolve(resolved.parent_path() / found->second.data, depth + 1);
    }
  }
  return resolved;
}

void Initramfs::add(const Path& path, Entry entry) {
  const auto refuse = [&](const std::string& cause) {
    throw InputError("cannot put " + quote(path.string()) + " in the image: " + cause);
  };
  if (path == "/" && S_ISDIR(entry.mode)) return;
  const Path name = path.filename();
  if (!path.is_absolute() || name.empty() || name == "." || name == "..") {
    refuse("not the absolute path of a file");
  }
  const Path parent = resolve(path.parent_path());
  for (Path folder = parent; folder != "/"; folder = folder.parent_path()) {
    const Entry& found = entries_.emplace(folder, Entry{S_IFDIR | 0755, {}, {}}).first->second;
    if (!S_ISDIR(found.mode)) refuse(quote(folder.string()) + " is a file");
  }
  Entry& slot = entries_[parent / name];
  if (slot.mode != 0 && S_ISDIR(slot.mode) != S_ISDIR(entry.mode)) {
    refuse(S_ISDIR(slot.mode) ? "it is a folder there" : "it is a file there");
  }
  slot = std::move(entry);
}

void Initramfs::addNeeds(const Path& source, int depth) {
  const std::string name = printable(source.string());
  if (depth > kMaxInterpreterDepth) throw InputError(name + ": too many nested interpreters");
  const Needs needs = findNeeds(source);

  if (!needs.loader.empty()) {
    addLibrary(needs.loader, needs.loader);
    // The image has no ld.so.cache, but a loader always searches the folder that it came from.
    const Path folder = std::filesystem::canonical(needs.loader).parent_path();
    for (const SharedLibrary& library : needs.libraries) {
      addLibrary(folder / library.name, library.file);
    }
  }

  const auto addInterpreter = [&](const Path& path, const Path& file) {
    if (contains(path)) return;
    if (!std::filesystem::exists(file)) {
      throw InputError(name + ": its interpreter " + quote(path.string()) + " is missing");
    }
    addFile(path, file);
    addNeeds(file, depth + 1);
  };
  if (!needs.interpreter.empty()) addInterpreter(needs.interpreter, needs.interpreter);

  const Path program = needs.envProgram;
  const auto hasProgram = [&](const char* folder) { return contains(folder / program); };
  if (!program.empty() && std::ranges::none_of(kProgramFolders, hasProgram)) {
    addInterpreter("/usr/bin" / program, findProgram(program).value_or(Path()));
  }
}

void Initramfs::addLibrary(const Path& path, const Path& source) {
  const auto found = entries_.find(resolve(path));
  if (found == entries_.end()) return addFile(path, source);
  const Path& earlier = found->second.source;
  if (earlier.empty() || earlier == source || readFile(earlier) == readFile(source)) return;
  throw InputError("two programs need different libraries of one name: " +
                   printable(earlier.string()) + " and " + printable(source.string()));
}

}  // namespace limber
