// SPDX-License-Identifier: MIT
#include "run/HostSettings.h"

#include <fcntl.h>
#include <gmock/gmock.h>
#include <sys/file.h>

#include "base/Error.h"
#include "base/File.h"
#include "base/TempDir.h"

namespace limber {
namespace {

using Values = std::map<std::string, std::string>;

struct HostSettingsTest : testing::Test {
  void create(const Values& values) const {
    for (const auto& [name, value] : values) writeFileAtomically(root / name, value + "\n");
  }

  Values current() const {
    Values values;
    for (const std::filesystem::path& file : std::filesystem::directory_iterator(root)) {
      values[file.filename()] = HostParameters(root).read(file.filename());
    }
    return values;
  }

  bool isLocked() const { return ::flock(openFile(root, O_RDONLY).get(), LOCK_EX | LOCK_NB) != 0; }

  TempDir folder;
  std::filesystem::path root = folder.path();
  std::vector<Plan> plans{{"", "first", {}, {}}, {"", "second", {}, {}}};
};

TEST_F(HostSettingsTest, StartsFromStockAndRestoresWhatTheHostHad) {
  const Values tuned{
      {"bwd", "Y"}, {"bwd_period_us", "250"}, {"pause_exiting", "N"}, {"bwd_rule", "dataflow"}};
  create(tuned);
  plans[1].switches.bwd = true;
  plans[1].switches.bwdRule = "paper";
  {
    HostSettings settings(plans, root);
    EXPECT_EQ(current(), tuned);
    settings.apply(plans[1].switches);
    EXPECT_EQ(current()["bwd_rule"], "paper");
    settings.apply(plans[0].switches);
    EXPECT_EQ(current(), (Values{{"bwd", "N"},
                                 {"bwd_period_us", "100"},
                                 {"pause_exiting", "Y"},
                                 {"bwd_rule", "dataflow"}}));
  }
  EXPECT_EQ(current(), tuned);
}

TEST_F(HostSettingsTest, AStockKernelRunsOnlyStockVariants) {
  HostSettings(plans, root).apply({});
  EXPECT_EQ(current(), Values{});
  plans[1].switches.ple = false;
  EXPECT_THAT([&] { HostSettings(plans, root); },
              testing::ThrowsMessage<Error>(testing::HasSubstr("variant 'second' sets ple")));
}

TEST_F(HostSettingsTest, RestoresTheRestIfOneFails) {
  create({{"bwd", "Y"}, {"pause_exiting", "N"}});
  HostSettings settings(plans, root);
  settings.apply({});
  std::filesystem::remove(root / "bwd");
  EXPECT_THROW(settings.restore(), Error);
  EXPECT_EQ(current()["pause_exiting"], "N");
}

TEST_F(HostSettingsTest, KeepsOtherExperimentsOut) {
  {
    const HostSettings settings(plans, root);
    EXPECT_TRUE(isLocked());
  }
  EXPECT_FALSE(isLocked());
}

}  // namespace
}  // namespace limber
