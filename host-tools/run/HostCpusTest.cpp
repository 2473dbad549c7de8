// SPDX-License-Identifier: MIT
#include "run/HostCpus.h"

#include <gmock/gmock.h>

#include "base/Error.h"
#include "base/File.h"
#include "base/TempDir.h"

namespace limber {
namespace {

using testing::ElementsAre;

TEST(HostCpus, PrefersWholeCoresOfOnePackage) {
  const TempDir sysfs;
  const auto add = [&](int cpu, const char* siblings, const char* package) {
    const auto folder = sysfs.path() / ("cpu" + std::to_string(cpu)) / "topology";
    std::filesystem::create_directories(folder);
    writeFileAtomically(folder / "thread_siblings_list", siblings);
    writeFileAtomically(folder / "physical_package_id", package);
  };
  add(0, "0-1", "0");
  add(1, "0-1", "0");
  add(2, "2", "1");
  add(10, "10", "0");
  std::filesystem::create_directories(sysfs.path() / "cpu3");  // Offline.
  std::filesystem::create_directories(sysfs.path() / "cpufreq");

  EXPECT_THAT(chooseHostCpus(2, sysfs.path()), ElementsAre(0, 10));
  EXPECT_THAT(chooseHostCpus(3, sysfs.path()), ElementsAre(0, 2, 10));
  EXPECT_THAT(chooseHostCpus({}, sysfs.path()), ElementsAre(0, 1, 2, 10));
  EXPECT_THROW(chooseHostCpus(5, sysfs.path()), InputError);
}

}  // namespace
}  // namespace limber
