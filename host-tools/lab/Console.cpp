// SPDX-License-Identifier: MIT
#include "lab/Console.h"

#include <fcntl.h>

#include <chrono>

#include "base/Error.h"
#include "base/File.h"
#include "lab/Channel.h"

namespace limber {
namespace {

using Clock = std::chrono::steady_clock;

// Far more than an excerpt shows, and little enough for a kernel that never stops printing.
constexpr size_t kKeptBytes = 256 << 10;

constexpr std::chrono::milliseconds kReportSilence{1000};
constexpr std::chrono::seconds kLongestReport{10};

}  // namespace

Console::Console(Fd stream, const std::filesystem::path& copy)
    : stream_(std::move(stream)), copyName_(copy) {
  ::fcntl(stream_.get(), F_SETFL, O_NONBLOCK);
  try {
    if (!copy.empty()) copy_ = openFile(copy, O_WRONLY | O_CREAT | O_TRUNC);
  } catch (const Error& error) {
    throw InputError(error.what());
  }
}

bool Console::read() {
  const auto data = stream_ ? readSome(stream_.get()) : std::nullopt;
  if (!data) return false;
  if (data->empty()) stream_.reset();
  if (copy_) writeAll(copy_.get(), *data, copyName_);
  log_ += *data;
  if (!fault_) scan();
  return !data->empty();
}

void Console::readToEndOfReport() {
  const auto deadline = Clock::now() + kLongestReport;
  while (stream_ && Clock::now() < deadline) {
    pollfd request = pollRequest();
    if (::poll(&request, 1, kReportSilence.count()) == 0) return;
    read();
  }
}

void Console::scan() {
  // A line is judged once it is whole, or can grow no more.
  const size_t end = stream_ ? log_.rfind('\n') + 1 : log_.size();
  fault_ = findKernelFault(std::string_view(log_).substr(scanned_, end - scanned_));
  scanned_ = end;
  if (!fault_ && scanned_ > 2 * kKeptBytes) {
    log_.erase(0, scanned_ - kKeptBytes);
    scanned_ = kKeptBytes;
  }
}

}  // namespace limber
