// SPDX-License-Identifier: MIT
#include "lab/Shares.h"

#include <gtest/gtest.h>

#include "base/Error.h"
#include "base/File.h"
#include "base/TempDir.h"

namespace limber {
namespace {

namespace fs = std::filesystem;
using Access = Shares::Access;
using Lines = std::vector<std::string>;

class SharesTest : public testing::Test {
 protected:
  void add(const std::string& name, Access access) {
    fs::create_directories(root / name);
    shares.add(root / name, access);
  }

  Lines mounts() const {
    Lines lines;
    for (const Shares::Mount& mount : shares.mounts()) {
      lines.push_back(mount.tag + " " + mount.target.lexically_relative(root).string());
    }
    return lines;
  }

  TempDir temp;
  fs::path root = fs::canonical(temp.path());
  Shares shares;
};

TEST_F(SharesTest, WhatLiesInAWritableFolderStaysWritable) {
  add("a/b", Access::ReadOnly);
  add("a/c", Access::Writable);
  add("a", Access::Writable);
  add("a", Access::ReadOnly);
  add("a-b", Access::ReadOnly);
  EXPECT_EQ(mounts(), (Lines{"share0 a", "root a-b"}));
}

TEST_F(SharesTest, ParentsAreMountedFirst) {
  add("a/b/c/d", Access::Writable);
  add("a/b/c", Access::Immutable);
  add("a/b", Access::Writable);
  add("a", Access::ReadOnly);
  EXPECT_EQ(mounts(), (Lines{"root a", "share0 a/b", "root a/b/c", "share1 a/b/c/d"}));
}

TEST_F(SharesTest, KeepsTheSymlinksThatLeadToAShare) {
  fs::create_directories(root / "real/x");
  fs::create_symlink("real", root / "second");
  fs::create_symlink("second", root / "first");
  shares.add(root / "first/x/", Access::Writable);
  EXPECT_EQ(mounts(), Lines{"share0 real/x"});
  EXPECT_EQ(shares.symlinks(),
            (std::map<fs::path, fs::path>{{root / "first", "second"}, {root / "second", "real"}}));
}

TEST_F(SharesTest, RefusesWhatItCannotShare) {
  writeFile(root / "file", "");
  for (const fs::path& path :
       std::vector<fs::path>{"", "/", "/var", "/etc", "/proc/sys", root / "none", root / "file"}) {
    EXPECT_THROW(shares.add(path, Access::Writable), InputError) << path;
  }
  shares.add(root / "file", Access::ReadOnly);
  EXPECT_EQ(mounts(), Lines{"root file"});
}

TEST_F(SharesTest, LimitsTheWritableOnes) {
  for (size_t i = 0; i < kMaxWritableShares; ++i) add(std::to_string(i), Access::Writable);
  EXPECT_EQ(mounts().size(), kMaxWritableShares);
  add("more", Access::Writable);
  EXPECT_THROW(mounts(), InputError);
}

}  // namespace
}  // namespace limber
