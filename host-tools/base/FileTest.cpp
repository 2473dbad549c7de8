// SPDX-License-Identifier: MIT
#include "base/File.h"

#include <fcntl.h>

#include "base/TempDir.h"
#include "base/Testing.h"

namespace limber {
namespace {

namespace fs = std::filesystem;

TEST(File, AnAtomicWriteLeavesAReaderTheOldContent) {
  const TempDir folder;
  const fs::path path = folder.path() / "file";
  writeFile(path, "old");
  const Fd reader = openFile(path, O_RDONLY);
  writeFileAtomically(path, "new");
  EXPECT_EQ(readAll(reader.get(), "reader"), "old");
  EXPECT_EQ(readFile(path), "new");
}

TEST(File, AFailedAtomicWriteLeavesNoDraft) {
  const TempDir folder;
  fs::create_directory(folder.path() / "taken");
  EXPECT_FAILURE(writeFileAtomically(folder.path() / "taken", "x"), 1, "taken: Is a directory");
  EXPECT_EQ(std::distance(fs::directory_iterator(folder.path()), {}), 1);
}

TEST(File, ReportsAFullDisk) { EXPECT_FAILURE(writeFile("/dev/full", "x"), 1, "No space left"); }

TEST(File, AnInputFileIsTheUsersToFix) {
  const TempDir folder;
  EXPECT_FAILURE(readInputFile(folder.path() / "none", 9), 2, "none: No such file");
  EXPECT_FAILURE(readInputFile(folder.path(), 9), 2, "Is a directory");
  EXPECT_FAILURE(readInputFile("/dev/zero", 1024), 2, "larger than the limit of 1KiB");
  writeFile(folder.path() / "file", "abc");
  EXPECT_EQ(readInputFile(folder.path() / "file", 3), "abc");
}

TEST(File, ATemporaryFolderGoesWithItsLastOwner) {
  fs::path path;
  {
    const TempDir owner = [] {
      TempDir first;
      writeFile(first.path() / "file", "x");
      return TempDir(std::move(first));
    }();
    path = owner.path();
    EXPECT_TRUE(fs::exists(path / "file"));
  }
  EXPECT_FALSE(fs::exists(path));
}

}  // namespace
}  // namespace limber
