// SPDX-License-Identifier: MIT
// One thread rewrites an instruction while another runs it. Once the runner has seen a version
// announced and has serialized, it must never execute an older one.
#include <cpuid.h>
#include <sys/mman.h>

#include <atomic>
#include <cstdint>
#include <cstdio>
#include <cstring>
#include <thread>

namespace {

using Function = uint32_t (*)();

constexpr uint32_t kVersions = 100'000;
constexpr size_t kPageSize = 4096;

// NOPs that align the operand, mov $0, %eax, and ret.
constexpr uint8_t kCode[] = {0x90, 0x90, 0x90, 0xb8, 0, 0, 0, 0, 0xc3};
constexpr size_t kOperand = 4;

void serialize() {
  unsigned ignored = 0;
  __get_cpuid(0, &ignored, &ignored, &ignored, &ignored);
}

}  // namespace

int main() {
  void* memory = mmap(nullptr, kPageSize, PROT_READ | PROT_WRITE | PROT_EXEC,
                      MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (memory == MAP_FAILED) {
    std::perror("mmap");
    return 1;
  }
  auto* patched = static_cast<uint8_t*>(memory);
  uint8_t* neighbour = patched + kPageSize / 2;
  std::memcpy(patched, kCode, sizeof(kCode));
  std::memcpy(neighbour, kCode, sizeof(kCode));
  reinterpret_cast<Function>(neighbour)();  // As in a kernel, the page holds other live code.

  std::atomic<uint32_t> announced = 0;
  const std::jthread writer([&] {
    auto* operand = reinterpret_cast<volatile uint32_t*>(patched + kOperand);
    for (uint32_t version = 1; version <= kVersions; ++version) {
      *operand = version;
      announced = version;
      // Varies the point of the runner's translation that the next store meets.
      for (uint32_t i = 0; i < version % 64; ++i) serialize();
    }
  });

  unsigned stale = 0;
  for (uint32_t version = 0; version < kVersions;) {
    version = announced;
    serialize();
    if (reinterpret_cast<Function>(patched)() < version) ++stale;
  }
  std::printf("%u\n", stale);
}
