// SPDX-License-Identifier: MIT
#include "lab/Channel.h"

#include <gtest/gtest.h>
#include <sys/socket.h>

#include <array>

namespace limber {
namespace {

void transfer(Channel& channel) {
  pollfd request = channel.pollRequest();
  ::poll(&request, 1, 0);
  channel.transfer(request);
}

TEST(Channel, DeliversWholeFramesInOrderAndThenCloses) {
  std::array<int, 2> ends{};
  ASSERT_EQ(::socketpair(AF_UNIX, SOCK_STREAM, 0, ends.data()), 0);
  Channel receiver{Fd(ends[0])};
  // More than the socket holds, so that it arrives in pieces.
  const std::string large = std::string(1 << 20, '\0') + "end";
  {
    Channel sender{Fd(ends[1])};
    sender.send(Message::Stdout, large);
    sender.send(Message::Heartbeat);
    while (!sender.allSent()) {
      EXPECT_FALSE(receiver.receive());
      transfer(sender);
      transfer(receiver);
    }
  }
  while (!receiver.closed()) transfer(receiver);

  const Frame none{Message::Failed, "none"};
  const Frame first = receiver.receive().value_or(none);
  EXPECT_EQ(first.type, Message::Stdout);
  EXPECT_TRUE(first.data == large);
  const Frame second = receiver.receive().value_or(none);
  EXPECT_EQ(second.type, Message::Heartbeat);
  EXPECT_EQ(second.data, "");
  EXPECT_FALSE(receiver.receive());
}

}  // namespace
}  // namespace limber
