// SPDX-License-Identifier: MIT
#include "native/Stepper.h"

#include <asm/processor-flags.h>
#include <ucontext.h>

#include <algorithm>
#include <csetjmp>
#include <csignal>
#include <cstdio>
#include <cstring>
#include <fstream>
#include <string>
#include <vector>

namespace limber {
namespace {

struct Range {
  u64 begin, end;
};

struct Session {
  const std::function<Next(bwd_sample&)>* observe;
  std::vector<Range> readable;
  bwd_sample sample{};
  sigjmp_buf exit{};
};

Session* session;

std::vector<Range> readableRanges() {
  std::vector<Range> ranges;
  std::ifstream maps("/proc/self/maps");
  for (std::string line; std::getline(maps, line);) {
    Range range{};
    char access = 0;
    if (std::sscanf(line.c_str(), "%llx-%llx %c", &range.begin, &range.end, &access) == 3 &&
        access == 'r') {
      ranges.push_back(range);
    }
  }
  return ranges;
}

bool readOwnMemory(void* /*context*/, u64 address, void* buffer, unsigned size) {
  bool readable = std::ranges::any_of(session->readable, [&](Range range) {
    return address >= range.begin && address < range.end;
  });
  if (readable) std::memcpy(buffer, bytesAt(address), size);
  return readable;
}

// Does the filter let this through? It must not rely on the decoder under test.
bool isRecorded(u64 from, u64 to) {
  const u8* code = bytesAt(from);
  while (*code == 0x3e || *code == 0xf2 || (*code & 0xf0) == 0x40) ++code;
  u64 start = reinterpret_cast<u64>(code);

  if ((code[0] & 0xf0) == 0x70) return to != start + 2;
  if (code[0] == 0x0f && (code[1] & 0xf0) == 0x80) return to != start + 6;
  if (code[0] == 0xff) return (code[1] & 0x38) == 0x10 || (code[1] & 0x38) == 0x20;
  return code[0] == 0xe9 || code[0] == 0xeb;
}

void onTrap(int /*signal*/, siginfo_t* /*info*/, void* context) {
  static constexpr int kAsEncoded[] = {REG_RAX, REG_RCX, REG_RDX, REG_RBX, REG_RSP, REG_RBP,
                                       REG_RSI, REG_RDI, REG_R8,  REG_R9,  REG_R10, REG_R11,
                                       REG_R12, REG_R13, REG_R14, REG_R15};
  greg_t* registers = static_cast<ucontext_t*>(context)->uc_mcontext.gregs;
  bwd_sample& sample = session->sample;
  u64 rip = registers[REG_RIP];

  if (sample.rip != 0 && isRecorded(sample.rip, rip)) {
    bwd_record& record = sample.record;
    std::shift_right(std::begin(record.branches), std::end(record.branches), 1);
    record.branches[0] = {sample.rip, rip};
    record.nr = std::min<unsigned>(record.nr + 1, BWD_RECORD_DEPTH);
  }
  sample.rip = rip;
  sample.tsc = __builtin_ia32_rdtsc();
  sample.rflags = registers[REG_EFL];
  for (int i = 0; i < BWD_XMM; ++i) sample.regs[i] = registers[kAsEncoded[i]];

  Next next = (*session->observe)(sample);
  registers[REG_EFL] = static_cast<greg_t>(sample.rflags);
  for (int i = 0; i < BWD_XMM; ++i) registers[kAsEncoded[i]] = static_cast<greg_t>(sample.regs[i]);
  if (next == Next::kFinish) registers[REG_EFL] &= ~static_cast<greg_t>(X86_EFLAGS_TF);
  if (next == Next::kAbandon) siglongjmp(session->exit, 1);
}

}  // namespace

void singleStep(void (*code)(), const std::function<Next(bwd_sample&)>& observe) {
  // The handler needs its own stack, to leave the memory that it looks at alone.
  static std::vector<char> handlerStack(1 << 20);
  stack_t stack{.ss_sp = handlerStack.data(), .ss_flags = 0, .ss_size = handlerStack.size()};
  sigaltstack(&stack, nullptr);
  struct sigaction action {};
  action.sa_sigaction = onTrap;
  action.sa_flags = SA_SIGINFO | SA_ONSTACK;
  sigaction(SIGTRAP, &action, nullptr);

  Session current{.observe = &observe, .readable = readableRanges()};
  current.sample.long_mode = true;
  current.sample.read = readOwnMemory;
  asm("mov %%fs:0, %0" : "=r"(current.sample.segment_base[BWD_SEG_FS]));
  session = &current;

  if (sigsetjmp(current.exit, 1) == 0) {
    asm volatile("pushf; orq %0, (%%rsp); popf" : : "i"(X86_EFLAGS_TF) : "memory", "cc");
    code();
    asm volatile("pushf; andq %0, (%%rsp); popf" : : "i"(~X86_EFLAGS_TF) : "memory", "cc");
  }
  session = nullptr;
}

}  // namespace limber
