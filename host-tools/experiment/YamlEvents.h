// SPDX-License-Identifier: MIT
#pragma once

#include <yaml.h>

#include <string>

namespace limber {

// libyaml's events for a UTF-8 text, which must outlive this. We use it rather than yaml-cpp, which
// takes the rest of the file for the value when a quote is left open.
class YamlEvents {
 public:
  YamlEvents(const std::string& text, const std::string& file);
  YamlEvents(const YamlEvents&) = delete;
  YamlEvents& operator=(const YamlEvents&) = delete;
  ~YamlEvents();

  // Moves on to the next event. Throws InputError for bad syntax.
  yaml_event_type_t next();

  const yaml_event_t& event() const { return event_; }
  size_t line() const { return event_.start_mark.line + 1; }

  // Throws InputError, "FILE:LINE: cause".
  [[noreturn]] void fail(size_t line, const std::string& cause) const;

 private:
  [[noreturn]] void failOnSyntax() const;

  const std::string& text_;
  const std::string& file_;
  yaml_parser_t parser_{};
  yaml_event_t event_{};
};

}  // namespace limber
