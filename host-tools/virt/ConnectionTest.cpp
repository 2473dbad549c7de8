// SPDX-License-Identifier: MIT
#include "virt/Connection.h"

#include <gmock/gmock.h>

#include "base/TempDir.h"

namespace limber {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

// libvirt's built-in mock, which has one running domain.
constexpr const char* kMock = "test:///default";

TEST(Connection, FindsADomainByIdUuidOrName) {
  const Connection connection(kMock);
  for (const char* word : {"1", "6695eb01-f6a4-8304-79aa-97f2502e193f", "test"}) {
    EXPECT_EQ(connection.lookup(word).name(), "test") << word;
  }
  EXPECT_THAT([&] { connection.lookup("1x"); }, ThrowsMessage<InputError>(HasSubstr("'1x'")));
  EXPECT_THROW(connection.lookup(""), InputError);
}

TEST(Connection, DescribesItself) {
  const Connection connection(kMock);
  EXPECT_EQ(connection.driver(), "TEST");
  EXPECT_TRUE(connection.isLocal());
  EXPECT_THAT(connection.libvirtVersion(), testing::MatchesRegex("[0-9]+\\.[0-9]+\\.[0-9]+"));
}

TEST(Connection, NamesWhatItCannotReach) {
  const TempDir folder;
  const std::string uri = "qemu+unix:///system?socket=" + folder.path().string() + "/none";
  EXPECT_THAT([&] { Connection{uri}; }, ThrowsMessage<Error>(HasSubstr(uri)));
}

}  // namespace
}  // namespace limber
