// SPDX-License-Identifier: MIT
#include "experiment/YamlEvents.h"

#include <fmt/core.h>

#include <algorithm>
#include <new>
#include <sstream>

#include "base/Error.h"

namespace limber {
namespace {

// Advice for common mistakes, which libyaml's own words do not make plain.
std::string hintFor(const std::string& text, size_t lineIndex, std::string_view problem) {
  std::istringstream lines(text);
  std::string line;
  for (size_t i = 0; i <= lineIndex && std::getline(lines, line); ++i) {
    // It is noticed up to a line late.
    if (i + 1 >= lineIndex && line.find("\u00a0") != std::string::npos) {
      return fmt::format("; line {} has a no-break space, which YAML reads as a letter", i + 1);
    }
  }
  if (line.starts_with("```")) return "; remove the Markdown fence";
  if (line.find('\t') < line.find_first_not_of(" \t")) return "; indent with spaces, not tabs";
  if (problem.starts_with("mapping values")) {
    return "; check the indentation, and quote any text that contains ': '";
  }
  return "";
}

}  // namespace

YamlEvents::YamlEvents(const std::string& text, const std::string& file)
    : text_(text), file_(file) {
  if (yaml_parser_initialize(&parser_) == 0) throw std::bad_alloc();
  yaml_parser_set_input_string(&parser_, reinterpret_cast<const unsigned char*>(text.data()),
                               text.size());
}

YamlEvents::~YamlEvents() {
  yaml_event_delete(&event_);
  yaml_parser_delete(&parser_);
}

yaml_event_type_t YamlEvents::next() {
  yaml_event_delete(&event_);
  if (yaml_parser_parse(&parser_, &event_) == 0) failOnSyntax();
  return event_.type;
}

void YamlEvents::fail(size_t line, const std::string& cause) const {
  throw InputError(fmt::format("{}:{}: {}", file_, line, cause));
}

void YamlEvents::failOnSyntax() const {
  if (parser_.problem == nullptr) throw std::bad_alloc();
  const auto lineAt = [&](size_t offset) -> size_t {
    return 1 + std::ranges::count(std::string_view(text_).substr(0, offset), '\n');
  };
  std::string cause = std::string("not valid YAML: ") + parser_.problem;
  if (parser_.error == YAML_READER_ERROR) fail(lineAt(parser_.problem_offset), cause);

  size_t line = parser_.problem_mark.line + 1;
  if (parser_.context != nullptr) {
    const size_t start = parser_.context_mark.line + 1;
    cause += fmt::format(" {}", parser_.context);
    // What runs into the end of the file, or never gets its colon, is wrong where it starts.
    const bool unfinished = line > lineAt(text_.find_last_not_of(" \t\n")) ||
                            cause.find("end of stream") != std::string::npos ||
                            cause.find("simple key") != std::string::npos;
    if (unfinished) line = start;
    if (line != start) cause += fmt::format(" that starts on line {}", start);
  }
  fail(line, cause + hintFor(text_, line - 1, parser_.problem));
}

}  // namespace limber
