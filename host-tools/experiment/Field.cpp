// SPDX-License-Identifier: MIT
#include "experiment/Field.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/Text.h"
#include "base/Units.h"
#include "experiment/Limits.h"

namespace limber {

using Kind = YamlNode::Kind;

void Field::fail(const std::string& cause) const {
  throw InputError(fmt::format("{}:{}: {}{}{}", file_->string(), line_, printable(key_),
                               key_.empty() ? "" : ": ", cause));
}

void Field::failOnKind(const std::string& expected) const {
  const std::string found = node_->kind == Kind::kMap    ? "keys with values"
                            : node_->kind == Kind::kList ? "a list"
                                                         : quote(node_->text);
  fail("expected " + expected + ", found " + found);
}

const std::vector<YamlNode::Entry>& Field::entries(Kind kind, size_t limit) const {
  if (node_->kind != kind && !isNull()) {
    failOnKind(kind == Kind::kMap ? "keys with values ('key: value')" : "a list ('- item')");
  }
  if (node_->entries.size() > limit) {
    fail(fmt::format("{} entries are more than the limit of {}", node_->entries.size(), limit));
  }
  return node_->entries;
}

void Field::readKeys(const Readers& readers) const {
  for (const YamlNode::Entry& entry : entries(Kind::kMap, SIZE_MAX)) {
    const auto reader = std::ranges::find(readers, entry.key, &Readers::value_type::first);
    if (reader != readers.end()) {
      reader->second(Field(*file_, *entry.value, entry.key, entry.line));
      continue;
    }
    std::vector<std::string> known(readers.size());
    std::ranges::transform(readers, known.begin(), &Readers::value_type::first);
    const bool lacksSpace = entry.key.find(':') != std::string::npos;
    Field(*file_, *node_, key_, entry.line)
        .fail("unknown key " + quote(entry.key) + "; " +
              (lacksSpace ? "put a space after the colon" : suggest(entry.key, known)));
  }
}

std::vector<std::pair<std::string, Field>> Field::named(size_t limit) const {
  std::vector<std::pair<std::string, Field>> fields;
  for (const YamlNode::Entry& entry : entries(Kind::kMap, limit)) {
    fields.emplace_back(Field(*file_, *node_, key_, entry.line).checkedName(entry.key),
                        Field(*file_, *entry.value, entry.key, entry.line));
  }
  return fields;
}

std::vector<Field> Field::items(size_t limit) const {
  if (node_->kind == Kind::kScalar && !isNull()) return {*this};
  std::vector<Field> fields;
  for (const YamlNode::Entry& entry : entries(Kind::kList, limit)) {
    fields.emplace_back(*file_, *entry.value, key_, entry.line);
  }
  return fields;
}

const std::string& Field::text() const {
  if (node_->kind != Kind::kScalar) failOnKind("a single value");
  if (isNull()) fail("the value is missing");
  if (node_->text.find('\0') != std::string::npos) fail("the value contains a NUL character");
  return node_->text;
}

std::string Field::name() const { return checkedName(isNull() ? node_->text : text()); }

const std::string& Field::checkedName(const std::string& name) const {
  if (trim(name).empty()) fail("a name cannot be empty");
  if (name.size() > limits::kNameBytes) {
    fail(fmt::format("the name is longer than the limit of {} bytes", limits::kNameBytes));
  }
  if (printable(name) != name) fail("the name " + quote(name) + " contains a control character");
  return name;
}

int Field::integer(int min, int max) const {
  return static_cast<int>(parse(parseInteger, min, max));
}

}  // namespace limber
