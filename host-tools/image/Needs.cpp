// SPDX-License-Identifier: MIT
#include "image/Needs.h"

#include <elf.h>
#include <fcntl.h>

#include <climits>
#include <sstream>

#include "base/Error.h"
#include "base/File.h"
#include "base/Process.h"
#include "base/Text.h"

namespace limber {
namespace {

namespace fs = std::filesystem;

// The kernel reads no more of a script's first line than this.
constexpr size_t kHeadBytes = 256;

[[noreturn]] void refuse(const fs::path& program, const std::string& cause) {
  throw InputError(printable(program.string()) + ": " + cause);
}

fs::path findLoader(const fs::path& program, const Fd& file) {
  const auto readAt = [&](void* into, size_t size, uint64_t offset) {
    if (::pread(file.get(), into, size, static_cast<off_t>(offset)) != static_cast<ssize_t>(size)) {
      refuse(program, "the ELF file is cut short");
    }
  };
  Elf64_Ehdr header{};
  readAt(&header, sizeof header, 0);
  if (header.e_ident[EI_CLASS] != ELFCLASS64 || header.e_machine != EM_X86_64) {
    refuse(program, "not an x86-64 program");
  }
  std::vector<Elf64_Phdr> segments(header.e_phnum);
  readAt(segments.data(), segments.size() * sizeof(Elf64_Phdr), header.e_phoff);
  for (const Elf64_Phdr& segment : segments) {
    if (segment.p_type != PT_INTERP) continue;
    std::string name(std::min<uint64_t>(segment.p_filesz, PATH_MAX), '\0');
    readAt(name.data(), name.size(), segment.p_offset);
    return name.substr(0, name.find('\0'));
  }
  return {};
}

// Only the loader knows its own search rules, so it is asked. The program does not run.
std::vector<SharedLibrary> findLibraries(const fs::path& program, const fs::path& loader) {
  if (!loader.is_absolute() || !fs::exists(loader)) {
    refuse(program, "its loader " + quote(loader.string()) + " is missing");
  }
  const ProcessOutput listing =
      runProcess({loader, "--list", fs::canonical(program)}, {.environment = {{"LD_PRELOAD", ""}}});
  if (listing.status != 0) refuse(program, "cannot be loaded: " + printable(trim(listing.err)));

  std::vector<SharedLibrary> libraries;
  std::istringstream lines(listing.out);
  for (std::string text; std::getline(lines, text);) {
    // "NAME => FILE (0xADDRESS)", or "FILE (0xADDRESS)" for one that is asked for by path.
    const std::string_view line = trim(std::string_view(text).substr(0, text.rfind(" (0x")));
    const size_t arrow = line.find(" => ");
    const std::string_view name = line.substr(0, arrow);
    const std::string_view file = arrow == std::string_view::npos ? line : line.substr(arrow + 4);
    if (file == "not found") refuse(program, "its library " + quote(name) + " is missing");
    const bool isVdso = file.find('/') == std::string_view::npos;
    if (!isVdso && name != loader.string()) libraries.push_back({std::string(name), file});
  }
  return libraries;
}

Needs scriptNeeds(const fs::path& script, const std::string& firstLine) {
  if (firstLine.ends_with('\r')) refuse(script, "the #! line ends in a carriage return");
  std::istringstream words(firstLine.substr(2));
  std::string word;
  words >> word;
  Needs needs;
  needs.interpreter = word;
  if (!needs.interpreter.is_absolute()) refuse(script, "the #! line names no absolute path");
  if (needs.interpreter.filename() != "env") return needs;
  while (needs.envProgram.empty() && words >> word) {
    if (!word.starts_with('-') && word.find('=') == std::string::npos) needs.envProgram = word;
  }
  return needs;
}

}  // namespace

Needs findNeeds(const fs::path& program) {
  const Fd file = openFile(program, O_RDONLY);
  const std::string head = readAll(file.get(), program, kHeadBytes);
  if (head.starts_with("#!")) return scriptNeeds(program, head.substr(0, head.find('\n')));
  Needs needs;
  if (head.starts_with(ELFMAG)) needs.loader = findLoader(program, file);
  if (!needs.loader.empty()) needs.libraries = findLibraries(program, needs.loader);
  return needs;
}

}  // namespace limber
