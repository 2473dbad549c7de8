// SPDX-License-Identifier: MIT
#pragma once

#include <array>
#include <numeric>
#include <utility>

#include "kernels/Kernel.h"

namespace limber::load {

class ArithmeticKernel : public Kernel {
 public:
  explicit ArithmeticKernel(WorkFunction doWork) : doWork_(doWork) {}

  uint64_t run(uint64_t pass) override { return doWork_(pass + 1, kSteps); }
  [[nodiscard]] uint64_t expected(uint64_t pass) const override {
    return multiply(pass + 1, leap_);
  }

 private:
  static constexpr uint64_t kSteps = 16384;
  WorkFunction doWork_;
  uint64_t leap_ = jump(kSteps);
};

/// Euclid's algorithm, on multiples of two neighbouring Fibonacci numbers: its slowest input.
class GcdKernel : public Kernel {
 public:
  uint64_t run(uint64_t pass) override {
    uint64_t sum = 0;
    for (uint64_t factor = first(pass); factor < first(pass) + kPairs; ++factor) {
      uint64_t a = factor * 2'504'730'781'961;
      uint64_t b = factor * 1'548'008'755'920;
      while (b != 0) a = std::exchange(b, a % b);
      sum += a;
    }
    return sum;
  }

  [[nodiscard]] uint64_t expected(uint64_t pass) const override {
    return kPairs * first(pass) + kPairs * (kPairs - 1) / 2;
  }

 private:
  static constexpr uint64_t kPairs = 128;
  static uint64_t first(uint64_t pass) { return pass % 1'000'000 + 1; }
};

// The two below hold small whole numbers, so their floating-point results are exact.

/// Two vectors that together take 16 KiB, and so stay in the L1 cache.
class DotKernel : public Kernel {
 public:
  DotKernel() {
    std::iota(a_.begin(), a_.end(), 1.0);
    std::iota(b_.begin(), b_.end(), 0.0);
  }

  uint64_t run(uint64_t pass) override {
    b_[0] = static_cast<double>(pass % kLength);
    double sum = 0;
    for (uint64_t i = 0; i < kRepeats; ++i) {
      sum = std::inner_product(a_.begin(), a_.end(), b_.begin(), sum);
    }
    return static_cast<uint64_t>(sum);
  }

  [[nodiscard]] uint64_t expected(uint64_t pass) const override {
    return kRepeats * ((kLength - 1) * kLength * (kLength + 1) / 3 + pass % kLength);
  }

 private:
  static constexpr uint64_t kLength = 1024;
  static constexpr uint64_t kRepeats = 16;
  std::array<double, kLength> a_{};
  std::array<double, kLength> b_{};
};

class MatmulKernel : public Kernel {
 public:
  MatmulKernel() {
    for (size_t i = 0; i < kSize; ++i) {
      std::iota(a_[i].begin(), a_[i].end(), 1.0);
      b_[i].fill(static_cast<double>(i + 1));
    }
  }

  uint64_t run(uint64_t pass) override {
    a_[0][0] = static_cast<double>(1 + pass % kSize);
    for (size_t i = 0; i < kSize; ++i) {
      for (size_t j = 0; j < kSize; ++j) {
        double sum = 0;
        for (size_t k = 0; k < kSize; ++k) sum += a_[i][k] * b_[k][j];
        product_[i][j] = sum;
      }
    }
    double total = 0;
    for (const auto& row : product_) total = std::accumulate(row.begin(), row.end(), total);
    return static_cast<uint64_t>(total);
  }

  [[nodiscard]] uint64_t expected(uint64_t pass) const override {
    constexpr uint64_t kSumOfSquares = kSize * (kSize + 1) * (2 * kSize + 1) / 6;
    return kSize * kSize * kSumOfSquares + kSize * (pass % kSize);
  }

 private:
  static constexpr size_t kSize = 32;
  using Matrix = std::array<std::array<double, kSize>, kSize>;
  Matrix a_{};
  Matrix b_{};
  Matrix product_{};
};

}  // namespace limber::load
