// SPDX-License-Identifier: MIT
#pragma once

#include <poll.h>

#include <filesystem>
#include <optional>
#include <string>

#include "base/Fd.h"
#include "lab/KernelLog.h"

namespace limber {

// Collects the emulated host's console and watches it for faults.
class Console {
 public:
  // If `copy` is not empty, everything is also written to that file.
  Console(Fd stream, const std::filesystem::path& copy);

  pollfd pollRequest() const { return {stream_.get(), POLLIN, 0}; }

  // Takes what has arrived, without blocking. True if there was something.
  bool read();
  // Takes what arrives until the console closes or falls silent, so that a report is whole.
  void readToEndOfReport();

  const std::optional<KernelFault>& fault() const { return fault_; }
  std::string excerpt() const { return kernelLogExcerpt(log_); }

 private:
  void scan();

  Fd stream_;
  Fd copy_;
  std::string copyName_;
  std::string log_;
  size_t scanned_ = 0;
  std::optional<KernelFault> fault_;
};

}  // namespace limber
