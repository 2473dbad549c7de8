// SPDX-License-Identifier: MIT
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace limber {

std::string_view trim(std::string_view text);
std::string lowerCase(std::string_view text);
std::string join(const std::vector<std::string>& parts, std::string_view separator);

// One line that is safe on a terminal: control characters become escapes such as \n and \x1b.
std::string printable(std::string_view text);

// For messages: printable, in single quotes, and cut short if very long.
std::string quote(std::string_view text);

// What to say after an unknown word: "did you mean 'x'?" if one of `known` is near, or else
// "expected a, b or c".
std::string suggest(std::string_view word, const std::vector<std::string>& known);

}  // namespace limber
