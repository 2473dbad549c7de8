// SPDX-License-Identifier: MIT
#include "lab/KernelLog.h"

#include <algorithm>
#include <array>

namespace limber {
namespace {

constexpr size_t kLeadingLines = 8;

struct Signature {
  std::string_view start;
  std::string_view later;
  const char* kind;
};

// The first match wins. Only a message's start counts, since the kernel also uses these words
// when it tells of a user process that crashed.
constexpr std::array kSignatures = std::to_array<Signature>({
    {"Kernel panic", "", "panic"},
    {"PANIC: ", "", "panic"},
    {"traps: PANIC: ", "", "panic"},
    {"Oops", "", "oops"},
    {"general protection fault", "", "oops"},
    {"BUG: kernel NULL pointer dereference", "", "oops"},
    {"BUG: unable to handle", "", "oops"},
    {"BUG: KASAN", "", "KASAN report"},
    {"UBSAN: ", "", "UBSAN report"},
    {"BUG: workqueue lockup", "", "lockup"},
    {"watchdog: ", "soft lockup", "lockup"},
    {"watchdog: ", "hard LOCKUP", "lockup"},
    {"NMI watchdog: ", "hard LOCKUP", "lockup"},
    {"INFO: task ", "blocked for more than", "lockup"},
    {"rcu: INFO: ", "stall", "RCU stall"},
    {"INFO: rcu_", "stall", "RCU stall"},
    {"rcu: ", "kthread starved", "RCU stall"},
    {"WARNING: CPU: ", "", "warning"},
    {"WARNING: ", "lock", "lockdep report"},
    {"WARNING: suspicious RCU usage", "", "lockdep report"},
    {"[ BUG: Invalid wait context", "", "lockdep report"},
    {"INFO: trying to register non-static key", "", "lockdep report"},
    {"WARNING: ", "", "warning"},
    {"BUG: ", "", "bug"},
    {"kernel BUG at ", "", "bug"},
});

// Takes off "[    1.234567]" with whatever came before it on the console, and "[    T12]".
std::string_view messageOf(std::string_view line) {
  for (size_t open = line.find('['); open != std::string_view::npos; open = line.find('[', open)) {
    const size_t close = line.find_first_not_of(" 0123456789.", ++open);
    if (close == std::string_view::npos || line[close] != ']') continue;
    if (line.substr(open, close - open).find('.') == std::string_view::npos) continue;
    line.remove_prefix(close + 1);
    if (line.starts_with('[')) line.remove_prefix(line.find(']') + 1);
    break;
  }
  line.remove_prefix(std::min(line.find_first_not_of(" \r"), line.size()));
  return line.substr(0, line.find_last_not_of(" \r") + 1);
}

std::string withoutControls(std::string_view text) {
  std::string clean(text);
  std::erase_if(clean,
                [](unsigned char c) { return (c < ' ' && c != '\n' && c != '\t') || c == 0x7f; });
  return clean;
}

// The start of the line that is `count` lines before `offset`.
size_t linesBack(std::string_view log, size_t offset, size_t count) {
  for (; count > 0 && offset > 0; --count) {
    offset = offset < 2 ? 0 : log.rfind('\n', offset - 2) + 1;
  }
  return offset;
}

size_t nextLine(std::string_view log, size_t offset) {
  return std::min(log.find('\n', offset), log.size() - 1) + 1;
}

}  // namespace

std::optional<KernelFault> findKernelFault(std::string_view log) {
  for (size_t offset = 0; offset < log.size(); offset = nextLine(log, offset)) {
    const std::string_view message = messageOf(log.substr(offset, log.find('\n', offset) - offset));
    for (const auto& [start, later, kind] : kSignatures) {
      if (message.starts_with(start) && message.find(later) != std::string_view::npos) {
        return KernelFault{kind, withoutControls(message), offset};
      }
    }
  }
  return std::nullopt;
}

std::string kernelLogExcerpt(std::string_view log, size_t maxLines) {
  const auto fault = findKernelFault(log);
  const size_t begin = fault ? linesBack(log, fault->offset, std::min(kLeadingLines, maxLines / 4))
                             : linesBack(log, log.size(), maxLines);
  size_t end = begin;
  for (size_t lines = 0; lines < maxLines && end < log.size(); ++lines) end = nextLine(log, end);
  return withoutControls(log.substr(begin, end - begin));
}

}  // namespace limber
