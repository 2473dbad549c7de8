// SPDX-License-Identifier: MIT
#include "lab/Console.h"

#include <gtest/gtest.h>

#include "base/File.h"
#include "base/TempDir.h"

namespace limber {
namespace {

class ConsoleTest : public testing::Test {
 protected:
  void print(const std::string& text) {
    writeAll(pipe.write.get(), text, "pipe");
    while (console.read()) {
    }
  }
  std::string faultLine() const { return console.fault().value_or(KernelFault{}).line; }

  TempDir temp;
  Pipe pipe = makePipe();
  Console console{std::move(pipe.read), temp.path() / "copy"};
};

TEST_F(ConsoleTest, FindsAFaultThatArrivesInPieces) {
  for (const char* piece : {"fine\n[ 1.0] B", "UG: fir", "st\nBUG: second\n"}) print(piece);
  EXPECT_EQ(faultLine(), "BUG: first");
  EXPECT_EQ(readFile(temp.path() / "copy"), "fine\n[ 1.0] BUG: first\nBUG: second\n");
}

TEST_F(ConsoleTest, JudgesALineThatAResetCutShort) {
  print("Oops: 00");
  pipe.write.reset();
  console.readToEndOfReport();
  EXPECT_EQ(faultLine(), "Oops: 00");
}

TEST_F(ConsoleTest, FindsAFaultAfterAFlood) {
  for (int line = 0; line < 2000; ++line) print(std::string(1000, 'x') + "\n");
  EXPECT_FALSE(console.fault());
  print("BUG: late\n");
  EXPECT_EQ(faultLine(), "BUG: late");
  EXPECT_TRUE(console.excerpt().ends_with("x\nBUG: late\n"));
}

}  // namespace
}  // namespace limber
