// SPDX-License-Identifier: MIT
#pragma once

#include <algorithm>
#include <cstring>
#include <numeric>
#include <string>
#include <vector>

#include "kernels/Kernel.h"

namespace limber::load {

/// A permutation of 0 to size - 1 with a single cycle, for a size that is a power of two.
constexpr uint32_t scatter(uint64_t index, uint32_t size) {
  return (index * 20'077 + 12'345) % size;
}

/// Copies a buffer to and fro. One word, in another place each pass, is followed on its way.
class MemcpyKernel : public Kernel {
 public:
  uint64_t run(uint64_t pass) override {
    size_t place = scatter(pass, kWords);
    here_[place] = expected(pass);
    for (int i = 0; i < kRoundTrips; ++i) {
      std::memcpy(there_.data(), here_.data(), here_.size() * sizeof(uint64_t));
      ++there_[place];
      std::memcpy(here_.data(), there_.data(), here_.size() * sizeof(uint64_t));
    }
    return here_[place] - kRoundTrips;
  }

  [[nodiscard]] uint64_t expected(uint64_t pass) const override { return pass + 1; }

 private:
  static constexpr uint32_t kWords = 4096;
  static constexpr int kRoundTrips = 8;
  std::vector<uint64_t> here_ = std::vector<uint64_t>(kWords);
  std::vector<uint64_t> there_ = here_;
};

class StrlenKernel : public Kernel {
 public:
  uint64_t run(uint64_t pass) override {
    uint64_t sum = 0;
    for (size_t i = 0; i < kStrings; ++i) sum += std::strlen(text_.c_str() + pass % kStrings + i);
    return sum;
  }

  [[nodiscard]] uint64_t expected(uint64_t pass) const override {
    return kStrings * (text_.size() - pass % kStrings) - kStrings * (kStrings - 1) / 2;
  }

 private:
  static constexpr size_t kStrings = 32;
  std::string text_ = std::string(16384, 'x');
};

/// Counts the spaces of a C string, a byte at a time.
class ScanKernel : public Kernel {
 public:
  ScanKernel() {
    for (size_t i = 0; i < kLines; ++i) text_ += kLine;
  }

  uint64_t run(uint64_t pass) override {
    uint64_t spaces = 0;
    for (const char* next = text_.c_str() + pass % 2 * kLine.size(); *next != '\0'; ++next) {
      if (*next == ' ') ++spaces;
    }
    return spaces;
  }

  [[nodiscard]] uint64_t expected(uint64_t pass) const override {
    return (kLines - pass % 2) * kSpacesPerLine;
  }

 private:
  static constexpr std::string_view kLine = "a line of text that is read byte by byte\n";
  static constexpr uint64_t kSpacesPerLine = std::count(kLine.begin(), kLine.end(), ' ');
  static constexpr size_t kLines = 400;
  std::string text_;
};

/// Follows the links of a 128 KiB table, more than an L1 cache holds, once round.
class ChaseKernel : public Kernel {
 public:
  ChaseKernel() {
    for (uint32_t i = 0; i < kLinks; ++i) next_[i] = scatter(i, kLinks);
  }

  uint64_t run(uint64_t pass) override {
    uint32_t place = pass % kLinks;
    for (uint32_t i = 0; i < kLinks; ++i) place = next_[place];
    return place;
  }

  [[nodiscard]] uint64_t expected(uint64_t pass) const override { return pass % kLinks; }

 private:
  static constexpr uint32_t kLinks = 32768;
  std::vector<uint32_t> next_ = std::vector<uint32_t>(kLinks);
};

/// Sorts a permutation, and counts the keys that end up in their places.
class SortKernel : public Kernel {
 public:
  uint64_t run(uint64_t pass) override {
    uint32_t key = pass % kKeys;
    for (uint32_t& slot : keys_) slot = key = scatter(key, kKeys);
    std::sort(keys_.begin(), keys_.end());
    uint64_t inPlace = 0;
    for (uint32_t i = 0; i < kKeys; ++i) inPlace += keys_[i] == i ? 1 : 0;
    return inPlace;
  }

  [[nodiscard]] uint64_t expected(uint64_t /*pass*/) const override { return kKeys; }

 private:
  static constexpr uint32_t kKeys = 2048;
  std::vector<uint32_t> keys_ = std::vector<uint32_t>(kKeys);
};

}  // namespace limber::load
