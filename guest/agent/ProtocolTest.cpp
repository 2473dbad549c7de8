// SPDX-License-Identifier: MIT
#include "agent/Protocol.h"

#include <gtest/gtest.h>

namespace limber::agent {
namespace {

using namespace std::string_literals;

std::optional<Message> decode(const std::string& bytes) {
  Decoder decoder;
  decoder.feed(bytes);
  return decoder.next();
}

TEST(Protocol, HasTheDocumentedForm) {
  EXPECT_EQ(encode({"load", {5000}, "true"}), "load 5000 4\ntrue");
  EXPECT_EQ(encode({"loaded"}), "loaded 0\n");
}

TEST(Protocol, CarriesAnyBytesHoweverTheyAreSplit) {
  const std::vector<Message> sent{{"stdout", {INT64_MAX}, "exit 0 0 1 0\n\0\xff"s},
                                  {"exit", {3, 0, 17}}};
  Decoder decoder;
  std::vector<Message> received;
  for (const char byte : encode(sent[0]) + encode(sent[1])) {
    decoder.feed({&byte, 1});
    if (const auto message = decoder.next()) received.push_back(*message);
  }
  EXPECT_EQ(received, sent);
}

TEST(Protocol, RefusesMalformedHeaders) {
  for (const char* bytes :
       {"\n", "exit\n", " 0\n", "exit \n", "exit  0\n", "exit -1 0\n", "exit +1 0\n", "exit 1x 0\n",
        "EXIT 0\n", "e\x1b 0\n", "exit 0\r\n", "exit 9223372036854775808 0\n"}) {
    EXPECT_THROW(decode(bytes), ProtocolError) << bytes;
  }
}

TEST(Protocol, RefusesLargeMessagesBeforeTheyArrive) {
  EXPECT_EQ(decode(std::string(kMaxHeader - 1, 'a')), std::nullopt);
  EXPECT_THROW(decode(std::string(kMaxHeader, 'a')), ProtocolError);
  EXPECT_EQ(decode("stdout " + std::to_string(kMaxPayload) + "\n"), std::nullopt);
  EXPECT_THROW(decode("stdout " + std::to_string(kMaxPayload + 1) + "\n"), ProtocolError);
  EXPECT_THROW(encode({"load", {}, std::string(kMaxPayload + 1, 'a')}), ProtocolError);
}

TEST(Protocol, ChecksNumbers) {
  const Message message{"online", {8}};
  EXPECT_EQ(message.number(0, 8), 8);
  EXPECT_THROW(message.number(0, 7), ProtocolError);
  EXPECT_THROW(message.number(1, 8), ProtocolError);
}

}  // namespace
}  // namespace limber::agent
