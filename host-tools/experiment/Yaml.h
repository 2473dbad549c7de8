// SPDX-License-Identifier: MIT
#pragma once

#include <memory>
#include <string>
#include <vector>

namespace limber {

// A YAML value with its line. Aliases share their anchor's node, and merge keys (<<) are applied.
struct YamlNode {
  using Pointer = std::shared_ptr<const YamlNode>;
  enum class Kind { kScalar, kList, kMap };
  struct Entry {
    std::string key;  // Empty in a list.
    size_t line;
    Pointer value;
  };

  Kind kind = Kind::kScalar;
  size_t line = 1;
  std::string text;
  bool null = false;  // A scalar that is left out, or is an unquoted ~ or null.
  std::vector<Entry> entries;
  // Of this node and all below it, with aliases expanded.
  size_t values = 1;
  size_t bytes = 0;
};

// Parses one document within Limits.h, with no duplicate keys. An empty one is a null scalar.
// Throws InputError, "FILE:LINE: cause".
YamlNode::Pointer parseYaml(const std::string& text, const std::string& file);

}  // namespace limber
