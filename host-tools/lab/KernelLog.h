// SPDX-License-Identifier: MIT
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

namespace limber {

struct KernelFault {
  // "oops", "warning", "bug", "panic", "RCU stall", "lockup", "lockdep report", ...
  std::string kind;
  // The line that opens the report, without its timestamp.
  std::string line;
  // Where that line starts in the log.
  std::size_t offset = 0;
};

// The first report of a fault in a Linux console log. To see all of them, boot with
// `loglevel=5` or more: `quiet` hides the first lines of a WARN.
std::optional<KernelFault> findKernelFault(std::string_view log);

// The part of a log to show to the user: the first fault with the lines that lead up to it, or
// the end of the log if there is no fault. Holds no control characters but newline and tab.
std::string kernelLogExcerpt(std::string_view log, std::size_t maxLines = 80);

}  // namespace limber
