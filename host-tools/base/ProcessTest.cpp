// SPDX-License-Identifier: MIT
#include "base/Process.h"

#include <csignal>

#include "base/File.h"
#include "base/Testing.h"

namespace limber {
namespace {

using namespace std::chrono_literals;

TEST(Process, PassesWordsUntouched) {
  EXPECT_EQ(runProcess({"printf", "<%s>", "$(id); *", "", "a b"}).out, "<$(id); *><><a b>");
}

TEST(Process, ReturnsBothStreamsAndTheStatus) {
  const ProcessOutput result = runProcess({"sh", "-c", "cat; echo $HOME; echo bad >&2; exit 7"},
                                          {.environment = {{"HOME", "/replaced"}}});
  EXPECT_EQ(result.out, "/replaced\n");
  EXPECT_EQ(result.err, "bad\n");
  EXPECT_EQ(result.status, 7);
}

TEST(Process, NamesAProgramThatCannotRun) {
  EXPECT_FAILURE(runProcess({"/no/such"}), 1, "cannot run /no/such: No such file");
}

TEST(Process, KeepsOnlyTheDescriptorsAskedFor) {
  const Pipe pipe = makePipe();
  const std::string path = "/proc/self/fd/" + std::to_string(pipe.write.get());
  EXPECT_EQ(runProcess({"test", "-p", path}).status, 1);
  EXPECT_EQ(runProcess({"test", "-p", path}, {.keepFds = {pipe.write.get()}}).status, 0);
}

TEST(Process, ReportsTheSignalThatEndedIt) {
  Process child({"sleep", "1000"}, {.ownProcessGroup = true});
  EXPECT_EQ(::getpgid(child.pid()), child.pid());
  EXPECT_EQ(child.waitFor(1ms), std::nullopt);
  child.signal(SIGTERM);
  EXPECT_EQ(child.waitFor(1h), 128 + SIGTERM);
  EXPECT_EQ(child.wait(), 128 + SIGTERM);
}

TEST(Process, DoesNotOutliveItsOwner) {
  const pid_t pid = Process({"sleep", "1000"}).pid();
  EXPECT_EQ(::getpgid(pid), -1);
}

}  // namespace
}  // namespace limber
