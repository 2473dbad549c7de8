// SPDX-License-Identifier: MIT
// When a guest sees a change of its page tables. Each page holds its own number.
#include "Guest.h"

extern "C" probe::Code guestLoad;
extern "C" const uint64_t pageTables[];

namespace probe {
namespace {

constexpr uint64_t kWindow = uint64_t{1} << 30;
constexpr uint64_t kPageSize = 2 << 20;
constexpr uint64_t kTable = 0x07;
constexpr uint64_t kHugePage = 0x87;

uint64_t page(unsigned number) { return (8 + number) * kPageSize; }

// Maps the first GiB to itself, and one page at kWindow.
struct Tables {
  alignas(4096) volatile uint64_t levels[3][512];

  uint64_t mapWindow(uint64_t target) {
    levels[0][0] = addressOf(this) + 0x1000 + kTable;
    levels[1][0] = kHugePage;
    levels[1][1] = addressOf(this) + 0x2000 + kTable;
    levels[2][0] = target + kHugePage;
    return addressOf(this);
  }
};

Tables hostTables, guestTables, nestedTables;

void loadCr3(uint64_t root) { asm volatile("mov %0, %%cr3" : : "r"(root) : "memory"); }

}  // namespace

void probeTlb() {
  for (unsigned number = 1; number <= 6; ++number) at<uint64_t>(page(number)) = number;
  Guest guest;
  const auto look = [&](const char* name) { report(name, guest.run(guestLoad, kWindow)); };

  loadCr3(hostTables.mapWindow(page(1)));
  guest.field(kCr3) = guestTables.mapWindow(page(2));
  report("tlb.host.before", at<uint64_t>(kWindow));
  look("tlb.guest");
  report("tlb.host.after", at<uint64_t>(kWindow));
  loadCr3(addressOf(pageTables));

  guestTables.mapWindow(page(3));
  look("tlb.kept");
  asm volatile("invlpga" : : "a"(kWindow), "c"(1) : "memory");
  look("tlb.invlpga");

  guestTables.mapWindow(kWindow);
  guest.field(kNestedPaging) = 1;
  guest.field(kNestedCr3) = nestedTables.mapWindow(page(4));
  look("tlb.nested");

  nestedTables.mapWindow(page(5));
  guest.field<uint32_t>(kAsid) = 2;
  look("tlb.new-asid");

  nestedTables.mapWindow(page(6));
  guest.field<uint8_t>(kTlbControl) = 1;
  look("tlb.flush-all");
}

}  // namespace probe
