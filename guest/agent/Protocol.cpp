// SPDX-License-Identifier: MIT
#include "agent/Protocol.h"

#include <algorithm>
#include <charconv>

namespace limber::agent {
namespace {

std::int64_t parseNumber(std::string_view word) {
  std::int64_t value = 0;
  const char* last = word.data() + word.size();
  const auto [end, error] = std::from_chars(word.data(), last, value);
  if (error != std::errc() || end != last || word.starts_with('-')) {
    throw ProtocolError("a message has a malformed number");
  }
  return value;
}

// The payload's size is left as the last number.
Message parseHeader(std::string_view line) {
  std::size_t space = line.find(' ');
  Message message{std::string(line.substr(0, space))};
  if (space == 0 || space == std::string_view::npos ||
      !std::ranges::all_of(message.kind, [](char c) { return c >= 'a' && c <= 'z'; })) {
    throw ProtocolError("a message has a malformed header");
  }
  while (space != std::string_view::npos) {
    line.remove_prefix(space + 1);
    space = line.find(' ');
    message.numbers.push_back(parseNumber(line.substr(0, space)));
  }
  return message;
}

void checkPayloadSize(std::size_t size) {
  if (size > kMaxPayload) {
    throw ProtocolError("a message is larger than " + std::to_string(kMaxPayload) + " bytes");
  }
}

}  // namespace

std::int64_t Message::number(std::size_t index, std::int64_t limit) const {
  if (index >= numbers.size() || numbers[index] < 0 || numbers[index] > limit) {
    throw ProtocolError("a number of '" + kind + "' is missing or out of range");
  }
  return numbers[index];
}

std::string encode(const Message& message) {
  checkPayloadSize(message.payload.size());
  std::string bytes = message.kind;
  for (const std::int64_t number : message.numbers) {
    bytes += ' ' + std::to_string(number);
  }
  return bytes + ' ' + std::to_string(message.payload.size()) + '\n' + message.payload;
}

std::optional<Message> Decoder::next() {
  const std::string_view head = std::string_view(buffer_).substr(0, kMaxHeader);
  const std::size_t newline = head.find('\n');
  if (newline == std::string_view::npos) {
    if (head.size() == kMaxHeader) {
      throw ProtocolError("a message's header has no end");
    }
    return std::nullopt;
  }
  Message message = parseHeader(head.substr(0, newline));
  const auto size = static_cast<std::size_t>(message.numbers.back());
  message.numbers.pop_back();
  checkPayloadSize(size);
  if (buffer_.size() < newline + 1 + size) {
    return std::nullopt;
  }
  message.payload = buffer_.substr(newline + 1, size);
  buffer_.erase(0, newline + 1 + size);
  return message;
}

}  // namespace limber::agent
