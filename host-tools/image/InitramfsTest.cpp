// SPDX-License-Identifier: MIT
#include "image/Initramfs.h"

#include <gtest/gtest.h>

#include "base/Error.h"
#include "base/File.h"
#include "base/Process.h"
#include "base/TempDir.h"

namespace limber {
namespace {

namespace fs = std::filesystem;

class InitramfsTest : public testing::Test {
 protected:
  // Unpacks the image with a cpio that is not libarchive's, and that makes no missing parents.
  fs::path unpack() {
    image.write(temp.path() / "image");
    const auto result =
        runProcess({"sh", "-c", R"(mkdir "$0/root" && cd "$0/root" && busybox cpio -i <../image)",
                    temp.path()});
    EXPECT_EQ(result.status, 0) << result.err;
    return temp.path() / "root";
  }

  fs::path source(const std::string& text) {
    writeFile(temp.path() / "source", text);
    return temp.path() / "source";
  }

  std::string refusal(const fs::path& program) {
    try {
      image.addProgram("/program", program);
    } catch (const InputError& error) {
      return error.what();
    }
    return "accepted";
  }

  TempDir temp;
  Initramfs image;
};

TEST_F(InitramfsTest, HoldsFilesFoldersAndSymlinks) {
  const std::string large = std::string(600'000, '\0') + "end";
  image.addFile("/a/b/large", source(large));
  image.addText("/a/naïve, \"odd\" name", "old");
  image.addText("/a/naïve, \"odd\" name", "new", 0700);
  image.addText("/empty", "");
  image.addSymlink("/link", "a/b");
  image.addText("/link/../through", "link");

  const fs::path root = unpack();
  EXPECT_TRUE(readFile(root / "a/b/large") == large);
  EXPECT_EQ(readFile(root / "a/naïve, \"odd\" name"), "new");
  EXPECT_EQ(fs::status(root / "a/naïve, \"odd\" name").permissions(), fs::perms::owner_all);
  EXPECT_EQ(readFile(root / "empty"), "");
  EXPECT_EQ(fs::read_symlink(root / "link"), "a/b");
  EXPECT_EQ(readFile(root / "a/through"), "link");
}

TEST_F(InitramfsTest, AProgramBringsItsLoaderAndLibraries) {
  image.addProgram("/bin/bash", "/bin/bash");
  image.addProgram("/bin/true", "/bin/true");
  const fs::path root = unpack();
  const fs::path loader = "/lib64/ld-linux-x86-64.so.2";
  const fs::path libraries = root / fs::canonical(loader).parent_path().relative_path();
  const auto listing = runProcess(
      {root / loader.relative_path(), "--library-path", libraries, "--list", root / "bin/bash"});
  EXPECT_NE(listing.out.find("libc.so.6 => " + libraries.string()), std::string::npos);
  EXPECT_NE(listing.out.find("libtinfo.so.6 => " + libraries.string()), std::string::npos);
}

TEST_F(InitramfsTest, AScriptBringsItsInterpreter) {
  image.addProgram("/script", source("#! /usr/bin/env -S A=b bash -e\n"));
  for (const char* path : {"/usr/bin/env", "/usr/bin/bash", "/lib64/ld-linux-x86-64.so.2"}) {
    EXPECT_TRUE(image.contains(path)) << path;
  }
}

TEST_F(InitramfsTest, AnInterpreterInTheImageIsKept) {
  image.addText("/bin/sh", "ours");
  image.addProgram("/script", source("#!/bin/sh\n"));
  EXPECT_EQ(readFile(unpack() / "bin/sh"), "ours");
}

TEST_F(InitramfsTest, SaysWhyAProgramCannotWork) {
  const auto expectCause = [&](const fs::path& program, const std::string& cause) {
    const std::string message = refusal(program);
    EXPECT_NE(message.find(cause), std::string::npos) << message;
  };
  expectCause(temp.path() / "none", "No such file");
  expectCause(temp.path(), "not a regular file");
  expectCause(source("#!/no/such\n"), "'/no/such' is missing");
  expectCause(source("#!/usr/bin/env no-such-program\n"), "no-such-program' is missing");
  expectCause(source("#!/bin/sh\r\n"), "carriage return");
  expectCause(source("\177ELF"), "cut short");
  expectCause(source("\177ELF" + std::string(60, '\1')), "not an x86-64 program");

  std::string program = readFile("/bin/bash");
  program.replace(program.find("libtinfo"), 8, "libnopes");
  expectCause(source(program), "libnopes");
}

TEST_F(InitramfsTest, RefusesImpossiblePaths) {
  image.addText("/folder/file", "");
  image.addSymlink("/loop", "loop");
  for (const char* path : {"relative", "/", "/folder", "/folder/file/below", "/loop/below"}) {
    EXPECT_THROW(image.addText(path, ""), InputError) << path;
  }
}

TEST_F(InitramfsTest, ReportsAFullDisk) {
  image.addText("/file", "text");
  EXPECT_THROW(image.write("/dev/full"), Error);
}

}  // namespace
}  // namespace limber
