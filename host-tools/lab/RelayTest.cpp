// SPDX-License-Identifier: MIT
#include "lab/Relay.h"

#include <gtest/gtest.h>
#include <sys/socket.h>

#include <array>

#include "base/File.h"
#include "base/Interrupt.h"

namespace limber {
namespace {

// The test plays the lab's init.
class RelayTest : public testing::Test {
 protected:
  static std::array<int, 2> connectedSockets() {
    std::array<int, 2> ends{};
    EXPECT_EQ(::socketpair(AF_UNIX, SOCK_STREAM, 0, ends.data()), 0);
    return ends;
  }

  Relay::Outcome runAfter(Message type, std::string_view data = {}) {
    init.send(type, data);
    init.transfer({-1, 0, POLLOUT});
    options.dilation = 1;
    options.hangTimeout = std::chrono::seconds(1);
    return Relay(options, channel, console, signals).run();
  }

  LabOptions options;
  std::array<int, 2> ends = connectedSockets();
  Channel channel{Fd(ends[0])};
  Channel init{Fd(ends[1])};
  Pipe serial = makePipe();
  Console console{std::move(serial.read), {}};
  Signals signals;
};

TEST_F(RelayTest, NoticesThatTheHeartbeatHasStopped) {
  const Relay::Outcome outcome = runAfter(Message::Started);
  EXPECT_FALSE(outcome.exitStatus);
  EXPECT_EQ(outcome.failure, "hung: no sign of life for 3s");
}

TEST_F(RelayTest, ReturnsTheHighestExitStatus) {
  EXPECT_EQ(runAfter(Message::Exited, "\xff").exitStatus, 255);
}

TEST_F(RelayTest, SaysWhyInitFailed) {
  EXPECT_EQ(runAfter(Message::Failed, "no 9p").failure, "could not be set up: no 9p");
}

TEST_F(RelayTest, ASignalDuringBootEndsTheLab) {
  ASSERT_EQ(std::raise(SIGTERM), 0);
  EXPECT_THROW(runAfter(Message::Heartbeat), Interrupted);
}

}  // namespace
}  // namespace limber
