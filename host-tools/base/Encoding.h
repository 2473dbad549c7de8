// SPDX-License-Identifier: MIT
#pragma once

#include <string>
#include <string_view>

namespace limber {

// A text file's bytes as UTF-8 with "\n" line ends and no byte-order mark. UTF-16 and UTF-32 are
// told by their mark or by an ASCII first character. Throws InputError, "FILE:LINE: cause".
std::string decodeText(std::string_view bytes, const std::string& file);

// How many columns of a terminal `text` fills.
size_t displayWidth(std::string_view text);

}  // namespace limber
