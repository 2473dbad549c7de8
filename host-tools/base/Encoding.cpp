// SPDX-License-Identifier: MIT
#include "base/Encoding.h"

#include <fmt/core.h>
#include <iconv.h>

#include <algorithm>
#include <clocale>
#include <cstdint>
#include <cwchar>

#include "base/Error.h"

namespace limber {
namespace {

using namespace std::string_view_literals;

const char* detectEncoding(std::string_view bytes) {
  const auto has = [&](size_t offset, std::string_view pattern) {
    return bytes.size() > offset && bytes.substr(offset).starts_with(pattern);
  };
  if (has(0, "\0\0"sv)) return "UTF-32BE";
  if (has(0, "\xff\xfe\0\0"sv) || has(1, "\0\0\0"sv)) return "UTF-32LE";
  if (has(0, "\xfe\xff") || has(0, "\0"sv)) return "UTF-16BE";
  if (has(0, "\xff\xfe") || has(1, "\0"sv)) return "UTF-16LE";
  return "UTF-8";
}

// Converts as much as is valid, and removes that from `bytes`.
std::string convert(std::string_view& bytes, const char* encoding) {
  std::string text(bytes.size() * 3 / 2, '\0');  // Two bytes of UTF-16 make at most three.
  iconv_t converter = ::iconv_open("UTF-8", encoding);
  if (reinterpret_cast<intptr_t>(converter) == -1) throwErrno("cannot convert text");
  char* in = const_cast<char*>(bytes.data());
  char* out = text.data();
  size_t inLeft = bytes.size();
  size_t outLeft = text.size();
  ::iconv(converter, &in, &inLeft, &out, &outLeft);
  ::iconv_close(converter);
  bytes.remove_prefix(bytes.size() - inLeft);
  text.resize(text.size() - outLeft);
  return text;
}

std::string withUnixLineEnds(std::string_view text) {
  std::string result;
  result.reserve(text.size());
  for (size_t i = 0; i < text.size(); ++i) {
    if (text[i] != '\r') {
      result += text[i];
    } else if (!text.substr(i + 1).starts_with('\n')) {
      result += '\n';
    }
  }
  return result;
}

}  // namespace

std::string decodeText(std::string_view bytes, const std::string& file) {
  const char* encoding = detectEncoding(bytes);
  std::string text = withUnixLineEnds(convert(bytes, encoding));
  const auto fail = [&](size_t offset, const std::string& cause) {
    const auto line = 1 + std::ranges::count(std::string_view(text).substr(0, offset), '\n');
    return InputError(fmt::format("{}:{}: {}; save the file as UTF-8 text", file, line, cause));
  };
  if (const size_t nul = text.find('\0'); nul != std::string::npos) {
    throw fail(nul, "found a NUL character");
  }
  if (!bytes.empty()) {
    throw fail(text.size(), fmt::format("byte 0x{:02x} is not valid {}",
                                        static_cast<unsigned char>(bytes[0]), encoding));
  }
  constexpr std::string_view kMark = "\ufeff";
  size_t start = 0;
  while (text.compare(start, kMark.size(), kMark) == 0) start += kMark.size();
  return text.erase(0, start);
}

size_t displayWidth(std::string_view text) {
  static const locale_t utf8 = ::newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
  const locale_t previous = ::uselocale(utf8);
  size_t width = 0;
  while (!text.empty()) {
    wchar_t character = L'?';
    std::mbstate_t state{};
    const size_t length = std::mbrtowc(&character, text.data(), text.size(), &state);
    width += std::max(0, ::wcwidth(character));
    text.remove_prefix(length == 0 || length > text.size() ? 1 : length);
  }
  ::uselocale(previous);
  return width;
}

}  // namespace limber
