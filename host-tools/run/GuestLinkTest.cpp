// SPDX-License-Identifier: MIT
#include "run/GuestLink.h"

#include <fcntl.h>
#include <gmock/gmock.h>
#include <sys/socket.h>

#include <array>

#include "base/TempDir.h"

namespace limber {
namespace {

using namespace std::chrono_literals;
using testing::HasSubstr;

// Returns the host's end.
Fd connectTo(Fd& guest) {
  std::array<int, 2> ends{};
  EXPECT_EQ(::socketpair(AF_UNIX, SOCK_STREAM, 0, ends.data()), 0);
  guest.reset(ends[0]);
  ::fcntl(ends[1], F_SETFL, O_NONBLOCK);
  return Fd(ends[1]);
}

struct GuestLinkTest : testing::Test {
  static void say(const Fd& socket, const std::string& text) {
    ::send(socket.get(), text.data(), text.size(), MSG_NOSIGNAL);
  }

  std::string failure() {
    console.reset();
    try {
      link.waitUntil(Clock::now() + 1min, [](const AgentState&) { return false; });
    } catch (const GuestError& error) {
      return error.what();
    }
    return "none";
  }

  TempDir folder;
  Fd agent;
  Fd console;
  GuestLink link{connectTo(agent), connectTo(console),
                 openFile(folder.path() / "log", O_WRONLY | O_CREAT), 4};
};

TEST_F(GuestLinkTest, HearsTheAgentAndLogsTheConsole) {
  const auto isUp = [](const AgentState& state) { return state.online() == 4; };
  link.send({"hello", {1}}, Clock::now() + 1min);
  EXPECT_FALSE(link.waitUntil(Clock::now(), isUp));
  say(console, "booting\n");
  say(agent, "hello 1 0\nonline 4 4 0\n");
  EXPECT_TRUE(link.waitUntil(Clock::now() + 1min, isUp));
  EXPECT_EQ(readFile(folder.path() / "log"), "booting\n");
}

TEST_F(GuestLinkTest, NoticesASilentReset) {
  agent.reset();
  EXPECT_EQ(failure(), "the guest reset or stopped");
}

TEST_F(GuestLinkTest, NoticesAFaultThatTheGuestSurvives) {
  say(console, "fine\n[    1.0] WARN");
  say(console, "ING: CPU: 0 PID: 1 at kernel/sched/core.c:1 f+0x1/0x2\nCall Trace:\n");
  EXPECT_THAT(failure(), HasSubstr("WARNING: CPU: 0"));
  EXPECT_THAT(link.console(), HasSubstr("Call Trace:"));
}

TEST_F(GuestLinkTest, BlamesAResetOnThePanicBeforeIt) {
  agent.reset();
  say(console, "[    1.0] Kernel panic - not syncing: because\n");
  EXPECT_THAT(failure(), HasSubstr("not syncing: because"));
}

TEST_F(GuestLinkTest, RefusesNoise) {
  say(agent, "\x1b[2J\n");
  EXPECT_THAT(failure(), HasSubstr("malformed"));
}

TEST_F(GuestLinkTest, BoundsTheConsole) {
  say(console, std::string(2 * GuestLink::kMaxConsoleBytes, 'x'));
  EXPECT_THAT(failure(), HasSubstr("more than 4MiB"));
  EXPECT_LE(std::filesystem::file_size(folder.path() / "log"), GuestLink::kMaxConsoleBytes);
}

}  // namespace
}  // namespace limber
