// SPDX-License-Identifier: MIT
#pragma once

#include <algorithm>
#include <array>
#include <cstring>
#include <memory>
#include <stdexcept>

#include "Detector.h"

namespace limber {

/// A vCPU that is about to run `kCode`, with a page each of code, stack and data.
class FakeGuest {
 public:
  static constexpr u64 kPage = 4096;
  static constexpr u64 kCode = 0x10000;
  static constexpr u64 kStack = kCode + kPage + kPage / 2;
  static constexpr u64 kData = kCode + 3 * kPage;
  static constexpr u64 kEnd = kData + kPage;

  FakeGuest() {
    sample.rip = kCode;
    sample.regs[BWD_RSP] = kStack;
    sample.long_mode = true;
    sample.read = read;
    sample.context = this;
  }
  FakeGuest(const FakeGuest&) = delete;
  FakeGuest& operator=(const FakeGuest&) = delete;

  u8* at(u64 address) { return &memory_.at(address - kCode); }
  void write(u64 address, std::initializer_list<u8> bytes) {
    std::ranges::copy(bytes, at(address));
  }

  bwd_finding classify() {
    bwd_finding finding;
    reads = 0;
    bwd_classify(classifier.get(), &sample, &finding);
    return finding;
  }

  bwd_sample sample{};
  std::unique_ptr<bwd_classifier> classifier = std::make_unique<bwd_classifier>();
  /// By the last classification.
  int reads = 0;

 private:
  static bool read(void* context, u64 address, void* buffer, unsigned size) {
    auto& guest = *static_cast<FakeGuest*>(context);
    if (address % kPage + size > kPage) throw std::logic_error("a read crosses a page");
    ++guest.reads;
    if (address < kCode || address >= kEnd) return false;
    std::memcpy(buffer, guest.at(address), size);
    return true;
  }

  std::array<u8, kEnd - kCode> memory_{};
};

}  // namespace limber
