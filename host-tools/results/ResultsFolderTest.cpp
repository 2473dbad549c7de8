// SPDX-License-Identifier: MIT
#include "results/ResultsFolder.h"

#include "base/File.h"
#include "base/TempDir.h"
#include "base/Testing.h"
#include "results/Report.h"

namespace limber {
namespace {

namespace fs = std::filesystem;

TEST(ResultsFolder, AcceptsAMissingOrEmptyFolderAndCreatesNothing) {
  const TempDir folder;
  EXPECT_NO_THROW(requireUnusedFolder(folder.path()));
  EXPECT_NO_THROW(requireUnusedFolder(folder.path() / "a/b/"));
  EXPECT_TRUE(fs::is_empty(folder.path()));
}

TEST(ResultsFolder, RefusesAnythingElse) {
  const TempDir folder;
  writeFile(folder.path() / ".notes", "mine");
  fs::create_symlink("nowhere", folder.path() / "link");
  EXPECT_FAILURE(requireUnusedFolder(folder.path()), 2, "it is not empty");
  EXPECT_FAILURE(requireUnusedFolder(folder.path() / "new/.."), 2, "it is not empty");
  EXPECT_FAILURE(requireUnusedFolder(folder.path() / ".notes"), 2, ".notes is not a folder");
  EXPECT_FAILURE(requireUnusedFolder(folder.path() / ".notes/x"), 2, ".notes is not a folder");
  EXPECT_FAILURE(requireUnusedFolder(folder.path() / "link"), 2, "link is not a folder");
  EXPECT_FAILURE(requireUnusedFolder(""), 2, "empty");
  EXPECT_EQ(readFile(folder.path() / ".notes"), "mine");
}

TEST(ResultsFolder, HoldsEveryFinishedRunAndLetsNoSecondWriterIn) {
  const TempDir parent;
  const fs::path folder = parent.path() / "a/b";
  Experiment experiment;
  experiment.name = "e";
  experiment.repeat = 3;
  experiment.plans.emplace_back().vms.resize(2);
  ResultsWriter writer(folder, experiment, {});
  EXPECT_EQ(readResults(folder).plannedRuns, 6);
  EXPECT_EQ(readResults(folder).name, "e");

  Environment environment;
  environment.detector = "lbr";
  writer.setEnvironment(environment);
  RunResult run;
  for (; run.repeat < 2; ++run.repeat) {
    writer.add({run});
    EXPECT_EQ(readResults(folder).runs.size(), run.repeat + 1U);
  }
  EXPECT_FAILURE(ResultsWriter(folder, experiment, {}), 2, "results.json: File exists");
  EXPECT_EQ(readResults(folder / "results.json"), writer.results());
  EXPECT_EQ(readResults(folder).environment.detector, "lbr");
  EXPECT_EQ(readFile(folder / "report.txt"), reportText(writer.results()));
}

}  // namespace
}  // namespace limber
