// SPDX-License-Identifier: MIT
#include "base/Text.h"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>
#include <utility>

namespace limber {
namespace {

// Levenshtein's distance, where swapping two neighbours also counts as one edit.
size_t editDistance(std::string_view a, std::string_view b) {
  std::vector<size_t> beforeLast(b.size() + 1), last(b.size() + 1), row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (size_t i = 1; i <= a.size(); ++i) {
    beforeLast.swap(last);
    last.swap(row);
    row[0] = i;
    for (size_t j = 1; j <= b.size(); ++j) {
      row[j] = std::min({last[j] + 1, row[j - 1] + 1, last[j - 1] + (a[i - 1] != b[j - 1])});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        row[j] = std::min(row[j], beforeLast[j - 2] + 1);
      }
    }
  }
  return row.back();
}

}  // namespace

std::string_view trim(std::string_view text) {
  constexpr std::string_view kBlank = " \t\r\n";
  const size_t first = text.find_first_not_of(kBlank);
  if (first == std::string_view::npos) return {};
  return text.substr(first, text.find_last_not_of(kBlank) - first + 1);
}

std::string lowerCase(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) {
    if (c >= 'A' && c <= 'Z') c += 'a' - 'A';
  }
  return lower;
}

std::string join(const std::vector<std::string>& parts, std::string_view separator) {
  std::string text;
  for (size_t i = 0; i < parts.size(); ++i) text.append(i > 0 ? separator : "").append(parts[i]);
  return text;
}

std::string printable(std::string_view text) {
  std::string line;
  for (const char c : text) {
    const auto byte = static_cast<unsigned char>(c);
    if (c == '\n') {
      line += "\\n";
    } else if (c == '\t') {
      line += "\\t";
    } else if (byte < 0x20 || byte == 0x7f) {
      line += fmt::format("\\x{:02x}", byte);
    } else {
      line += c;
    }
  }
  return line;
}

std::string quote(std::string_view text) {
  size_t length = std::min<size_t>(text.size(), 200);
  while (length < text.size() && length > 0 && (text[length] & 0xc0) == 0x80) --length;
  std::string shown = printable(text.substr(0, length));
  // These come with text pasted from a web page, and would make a wrong word look right.
  for (const auto& [invisible, escape] : {std::pair<std::string, const char*>{"\u00a0", "\\u00a0"},
                                          {"\u200b", "\\u200b"},
                                          {"\ufeff", "\\ufeff"}}) {
    for (size_t at = 0; (at = shown.find(invisible, at)) != std::string::npos;) {
      shown.replace(at, invisible.size(), escape);
    }
  }
  return "'" + shown + (length < text.size() ? "...'" : "'");
}

std::string suggest(std::string_view word, const std::vector<std::string>& known) {
  const std::string typed = lowerCase(word.substr(0, 200));
  const std::string* nearest = nullptr;
  size_t best = 1 + std::min<size_t>(3, (typed.size() + 1) / 3);
  for (const std::string& candidate : known) {
    if (const size_t distance = editDistance(typed, lowerCase(candidate)); distance < best) {
      best = distance;
      nearest = &candidate;
    }
  }
  if (nearest != nullptr) return "did you mean " + quote(*nearest) + "?";

  std::string list = "expected ";
  for (size_t i = 0; i < known.size(); ++i) {
    if (i > 0) list += i + 1 < known.size() ? ", " : " or ";
    list += printable(known[i]);
  }
  return list;
}

}  // namespace limber
