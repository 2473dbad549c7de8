// SPDX-License-Identifier: MIT
// The decoder and the machine against the CPU, one instruction at a time.
#include <asm/processor-flags.h>
#include <gtest/gtest.h>

#include <array>
#include <random>

#include "native/Stepper.h"

extern "C" void exactInstructions();
extern "C" void opaqueInstructions();

namespace limber {
namespace {

constexpr u64 kFlags = X86_EFLAGS_CF | X86_EFLAGS_ZF | X86_EFLAGS_SF | X86_EFLAGS_OF;
constexpr int kRounds = 60;

// The machine lets a loop change many words only if they are the thread's own.
alignas(16) thread_local std::array<u64, 16> scratch;

class Comparison {
 public:
  Comparison(void (*code)(), bool exact) : code_(code), exact_(exact) {}

  /// The first difference, or nothing.
  std::string run() {
    int rounds = 0;
    singleStep(code_, [&](bwd_sample& sample) {
      if (rounds > 0) compare(sample);
      if (sample.rip == reinterpret_cast<u64>(code_)) ++rounds;
      if (rounds > kRounds || fault_ != nullptr) return Next::kAbandon;
      if (rounds > 0) predict(sample);
      return fault_ == nullptr ? Next::kStep : Next::kAbandon;
    });
    if (fault_ == nullptr) return "";
    return (testing::Message() << fault_ << " at offset 0x" << std::hex
                               << before_.rip - reinterpret_cast<u64>(code_))
        .GetString();
  }

 private:
  // Often a value at which a flag flips.
  u64 anyValue() {
    if (random_() % 2 == 0) return random_();
    u64 sign = u64{1} << ((8 << random_() % 4) - 1);
    u64 edge = sign * (random_() % 3);
    return edge - random_() % 2;
  }

  void scramble(bwd_sample& sample) {
    u64 common = anyValue();
    auto draw = [&] { return random_() % 3 == 0 ? common : anyValue(); };
    for (int i = 0; i < BWD_XMM; ++i) {
      if (i != BWD_RSP && i != BWD_RBP) sample.regs[i] = draw();
    }
    for (u64& word : scratch) word = draw();
    sample.regs[6] = random_() % 4;
    sample.regs[7] = reinterpret_cast<u64>(&scratch[8]);
    sample.regs[12] = random_() % 1024 - 512;
    sample.regs[13] = 0x7fff7fff7fff7fff;
    sample.rflags = (sample.rflags & ~kFlags) | (random_() & kFlags);
  }

  void predict(bwd_sample& sample) {
    scramble(sample);
    before_ = sample;
    bwd_machine_init(&machine_, &before_);
    if (!bwd_memory_fetch(&machine_.memory, sample.rip, &insn_)) return fail("not decoded");
    if (insn_.op == BWD_OP_MULDIV) sample.regs[BWD_RDX] = machine_.regs[BWD_RDX].bits = 0;

    scratchBefore_ = scratch;
    stepped_ = bwd_machine_step(&machine_, &insn_);
    if (insn_.op == BWD_OP_JCC && bwd_machine_condition(&machine_, insn_.condition).bits != 0) {
      machine_.rip = insn_.immediate;
    }
  }

  // Leaves out what the architecture does not define.
  [[nodiscard]] u64 definedFlags() const {
    if (insn_.op >= BWD_OP_BT && insn_.op <= BWD_OP_BTR) return X86_EFLAGS_CF | X86_EFLAGS_ZF;
    if (insn_.op < BWD_OP_SHL || insn_.op > BWD_OP_SAR) return kFlags;
    u64 count = insn_.src == BWD_IMM ? insn_.immediate : before_.regs[BWD_RCX];
    count %= insn_.size == 8 ? 64 : 32;
    return kFlags & ~(count > 1 ? X86_EFLAGS_OF : 0) &
           ~(count >= u64{8} * insn_.size ? X86_EFLAGS_CF : 0);
  }

  void compare(const bwd_sample& real) {
    if (stepped_ == (insn_.atomic && scratch != scratchBefore_)) {
      return fail("a step must fail just if it changes memory atomically");
    }
    if (!stepped_) return;
    if (machine_.rip != real.rip) fail("wrong RIP");

    for (int i = 0; i < BWD_XMM; ++i) {
      if ((machine_.regs[i].taint & BWD_UNKNOWN) != 0) {
        if (exact_) fail("unknown register");
      } else if (machine_.regs[i].bits != real.regs[i]) {
        fail("wrong register");
      }
    }
    if ((machine_.flags.taint & BWD_UNKNOWN) != 0) {
      if (exact_ && (insn_.op < BWD_OP_SHRD || insn_.op > BWD_OP_IMUL_IMM)) fail("unknown flags");
    } else if (((machine_.flags.bits ^ real.rflags) & definedFlags()) != 0) {
      fail("wrong flags");
    }
    for (size_t i = 0; i < scratch.size(); ++i) compareWord(i);
  }

  void compareWord(size_t index) {
    u64 expected = scratchBefore_[index];
    u64 unknown = 0;
    for (unsigned i = 0; i < machine_.memory.nr_words; ++i) {
      const bwd_word& word = machine_.memory.words[i];
      if (word.address != reinterpret_cast<u64>(&scratch[index])) continue;
      expected = word.bits;
      unknown = exact_ ? 0 : (word.taints & 0x0101010101010101 * BWD_UNKNOWN) * 0xff;
    }
    if (((expected ^ scratch[index]) & ~unknown) != 0) fail("wrong memory");
  }

  void fail(const char* fault) { fault_ = fault; }

  void (*code_)();
  bool exact_;
  std::mt19937_64 random_{1};
  const char* fault_ = nullptr;

  bwd_sample before_{};
  std::array<u64, 16> scratchBefore_{};
  bwd_machine machine_{};
  bwd_insn insn_{};
  bool stepped_ = false;
};

TEST(MachineTest, AgreesWithTheCpu) { EXPECT_EQ(Comparison(exactInstructions, true).run(), ""); }

TEST(MachineTest, KnowsWhatItDoesNotKnow) {
  EXPECT_EQ(Comparison(opaqueInstructions, false).run(), "");
}

}  // namespace
}  // namespace limber
