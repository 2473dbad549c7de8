// SPDX-License-Identifier: MIT
#include "virt/Qmp.h"

#include <gmock/gmock.h>

#include "virt/Domain.h"

namespace limber {
namespace {

TEST(Qmp, ReturnsTheResult) {
  EXPECT_EQ(qmpResult("x", R"({"return": {"a": 1}, "id": "libvirt-9"})"), R"({"a":1})");
}

TEST(Qmp, PassesOnARefusal) {
  try {
    qmpResult("x-y", R"({"error": {"class": "CommandNotFound", "desc": "no such command"}})");
    FAIL();
  } catch (const QmpError& error) {
    EXPECT_EQ(error.errorClass, "CommandNotFound");
    EXPECT_STREQ(error.what(), "QEMU refused x-y: no such command");
  }
}

TEST(Qmp, RefusesAReplyOfTheWrongShape) {
  EXPECT_THROW(qmpResult("x", "{"), Error);
  EXPECT_THROW(qmpResult("x", "{}"), Error);
  EXPECT_THROW(parseVcpuCounters("[{}]", "[]"), Error);
  EXPECT_THROW(parseQemuVersion("{}"), Error);
}

TEST(Qmp, FilesCountersUnderTheVcpusIndex) {
  const char* cpus = R"([{"qom-path": "/b", "cpu-index": 5}, {"qom-path": "/a", "cpu-index": 0}])";
  const char* stats = R"([
    {"qom-path": "/a", "stats": [{"name": "exits", "value": 18446744073709551615},
                                 {"name": "guest_mode", "value": true},
                                 {"name": "halt_wait_hist", "value": [1, 2]}]},
    {"qom-path": "/b", "stats": [{"name": "exits", "value": 7}]},
    {"qom-path": "/new", "stats": [{"name": "exits", "value": 1}]}])";
  EXPECT_EQ(parseVcpuCounters(cpus, stats),
            (VcpuCounters{{0, {{"exits", UINT64_MAX}}}, {5, {{"exits", 7}}}}));
}

TEST(Qmp, ReadsTheVersion) {
  EXPECT_EQ(parseQemuVersion(R"({"qemu": {"major": 7, "minor": 2, "micro": 22}, "package": "x"})"),
            "7.2.22 (x)");
}

}  // namespace
}  // namespace limber
