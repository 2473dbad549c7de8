// SPDX-License-Identifier: MIT
#include "base/Encoding.h"

#include "base/Testing.h"

namespace limber {
namespace {

using namespace std::string_view_literals;

TEST(Encoding, ReadsEveryUnicodeFormAlike) {
  for (const std::string_view bytes : {
           "\xef\xbb\xbfx\r\n\xc3\xa9"sv,
           "x\r\xc3\xa9"sv,
           "\xff\xfex\0\r\0\n\0\xe9\0"sv,
           "x\0\n\0\xe9\0"sv,
           "\xfe\xff\0x\0\n\0\xe9"sv,
           "\0x\0\n\0\xe9"sv,
           "\xff\xfe\0\0x\0\0\0\n\0\0\0\xe9\0\0\0"sv,
           "\0\0\xfe\xff\0\0\0x\0\0\0\n\0\0\0\xe9"sv,
       }) {
    EXPECT_EQ(decodeText(bytes, "f"), "x\né") << testing::PrintToString(bytes);
  }
  EXPECT_EQ(decodeText("\xff\xfe\xe5\x65\x3d\xd8\x00\xde"sv, "f"), "日\U0001f600");
  EXPECT_EQ(decodeText("", "f"), "");
}

TEST(Encoding, RefusesToGuessACodePage) {
  EXPECT_FAILURE(decodeText("one\r\ncaf\xe9\n", "f"), 2, "f:2: byte 0xe9 is not valid UTF-8");
  EXPECT_FAILURE(decodeText("\xff\xfex\0y"sv, "f"), 2, "f:1: byte 0x79 is not valid UTF-16LE");
  EXPECT_FAILURE(decodeText("one\n\n\0"sv, "f"), 2, "f:3: found a NUL character");
}

}  // namespace
}  // namespace limber
