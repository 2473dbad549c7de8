// SPDX-License-Identifier: MIT
#pragma once

#include <string>

#include "base/File.h"
#include "base/TempDir.h"
#include "base/Testing.h"
#include "experiment/Experiment.h"

namespace limber {

// For tests only: reads texts as the file e.yaml in a folder of their own.
class ExperimentFile : public testing::Test {
 protected:
  std::filesystem::path folder() const { return std::filesystem::canonical(folder_.path()); }

  Experiment read(const std::string& text) const {
    writeFile(folder() / "e.yaml", text);
    return readExperiment(folder() / "e.yaml");
  }

  // The message must start with the file, and go on with `start`: "LINE: cause".
  void expectRefused(const std::string& text, const std::string& start) const {
    EXPECT_THAT(failureOf([&] { read(text); }),
                testing::StartsWith("2: " + (folder() / "e.yaml").string() + ":" + start))
        << text.substr(0, 300);
  }

 private:
  TempDir folder_;
};

}  // namespace limber
