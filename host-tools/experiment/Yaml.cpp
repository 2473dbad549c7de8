// SPDX-License-Identifier: MIT
#include "experiment/Yaml.h"

#include <fmt/core.h>

#include <map>

#include "base/Text.h"
#include "base/Units.h"
#include "experiment/Limits.h"
#include "experiment/YamlEvents.h"

namespace limber {
namespace {

using Kind = YamlNode::Kind;

std::string textOf(const yaml_char_t* text) {
  return text != nullptr ? reinterpret_cast<const char*>(text) : "";
}

// Each read function starts at the first event of its value, and ends at the last.
class TreeBuilder {
 public:
  TreeBuilder(const std::string& text, const std::string& file) : events_(text, file) {}

  YamlNode::Pointer readStream() {
    YamlNode::Pointer root;
    while (events_.next() != YAML_STREAM_END_EVENT) {
      if (events_.event().type != YAML_DOCUMENT_START_EVENT) continue;
      const size_t line = events_.line();
      events_.next();
      const YamlNode::Pointer document = readValue(0);
      if (document->null) continue;
      if (root) events_.fail(line, "a second YAML document starts here; a file holds only one");
      root = document;
    }
    if (root) return root;
    auto empty = std::make_shared<YamlNode>();
    empty->null = true;
    return empty;
  }

 private:
  YamlNode::Pointer readValue(size_t depth) {
    const yaml_event_t& event = events_.event();
    if (event.type == YAML_ALIAS_EVENT) return readAlias();
    if (depth > limits::kNesting) {
      fail(fmt::format("nesting is deeper than the limit of {} levels", limits::kNesting));
    }
    auto node = std::make_shared<YamlNode>();
    node->line = events_.line();
    std::string anchor;
    if (event.type == YAML_SCALAR_EVENT) {
      anchor = readProperties(event.data.scalar);
      readScalar(*node);
    } else if (event.type == YAML_SEQUENCE_START_EVENT) {
      anchor = readProperties(event.data.sequence_start);
      readList(*node, depth);
    } else {
      anchor = readProperties(event.data.mapping_start);
      readMap(*node, depth);
    }
    // Only now, so that no value can contain itself.
    if (!anchor.empty()) anchors_[anchor] = node;
    return node;
  }

  // Returns the anchor. Tags are refused, or "run: ! cmp a b" would silently lose its "!".
  std::string readProperties(const auto& start) const {
    const std::string tag = textOf(start.tag);
    if (!tag.empty() && !tag.starts_with("tag:yaml.org,2002:")) {
      fail("YAML reads " + quote(tag) + " as a tag; quote text that starts with '!'");
    }
    return textOf(start.anchor);
  }

  YamlNode::Pointer readAlias() {
    if (++aliases_ > limits::kAliases) {
      fail(fmt::format("there are more aliases than the limit of {}", limits::kAliases));
    }
    const std::string name = textOf(events_.event().data.alias.anchor);
    const auto found = anchors_.find(name);
    if (found == anchors_.end())
      fail("the alias " + quote(name) + " has no anchor that ends before it");
    return found->second;
  }

  void readScalar(YamlNode& node) const {
    const auto& scalar = events_.event().data.scalar;
    node.text.assign(reinterpret_cast<const char*>(scalar.value), scalar.length);
    node.bytes = scalar.length;
    node.null = scalar.plain_implicit != 0 &&
                (node.text.empty() || node.text == "~" || lowerCase(node.text) == "null");
  }

  YamlNode::Pointer readChild(YamlNode& parent, size_t depth) {
    YamlNode::Pointer child = readValue(depth + 1);
    parent.values += child->values;
    parent.bytes += child->bytes;
    if (parent.values > limits::kExpandedValues || parent.bytes > limits::kExpandedBytes) {
      fail(fmt::format("with its aliases expanded, the file passes the limit of {} values or {}",
                       limits::kExpandedValues, formatSize(limits::kExpandedBytes)));
    }
    return child;
  }

  void readList(YamlNode& node, size_t depth) {
    node.kind = Kind::kList;
    while (events_.next() != YAML_SEQUENCE_END_EVENT) {
      node.entries.push_back({"", events_.line(), readChild(node, depth)});
    }
  }

  void readMap(YamlNode& node, size_t depth) {
    node.kind = Kind::kMap;
    std::map<std::string, size_t> lines;
    std::vector<YamlNode::Entry> written;
    while (events_.next() != YAML_MAPPING_END_EVENT) {
      const size_t line = events_.line();
      const YamlNode::Pointer key = readChild(node, depth);
      if (key->kind != Kind::kScalar) events_.fail(line, "a key must be text, not a list or map");
      if (const auto [first, isNew] = lines.emplace(key->text, line); !isNew) {
        events_.fail(line, fmt::format("duplicate key {}; it is also on line {}", quote(key->text),
                                       first->second));
      }
      events_.next();
      written.push_back({key->text, line, readChild(node, depth)});
    }
    for (const YamlNode::Entry& entry : written) {
      if (entry.key != "<<") {
        node.entries.push_back(entry);
      } else if (entry.value->kind != Kind::kList) {
        merge(entry, node, lines);
      } else {
        for (const YamlNode::Entry& source : entry.value->entries) merge(source, node, lines);
      }
    }
  }

  void merge(const YamlNode::Entry& source, YamlNode& node,
             std::map<std::string, size_t>& lines) const {
    if (source.value->kind != Kind::kMap) events_.fail(source.line, "'<<' can merge only maps");
    for (const YamlNode::Entry& entry : source.value->entries) {
      if (lines.emplace(entry.key, entry.line).second) node.entries.push_back(entry);
    }
  }

  [[noreturn]] void fail(const std::string& cause) const { events_.fail(events_.line(), cause); }

  YamlEvents events_;
  std::map<std::string, YamlNode::Pointer> anchors_;
  size_t aliases_ = 0;
};

}  // namespace

YamlNode::Pointer parseYaml(const std::string& text, const std::string& file) {
  return TreeBuilder(text, file).readStream();
}

}  // namespace limber
