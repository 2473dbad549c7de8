// SPDX-License-Identifier: MIT
#include "tune/DomainTuning.h"

#include "base/File.h"
#include "base/TempDir.h"
#include "base/Testing.h"
#include "tune/ShowTuning.h"
#include "virt/Domain.h"

namespace limber {
namespace {

const BwdSettings kSettings{{"bwd", "on"},
                            {"period", "inherit"},
                            {"source", "registers"},
                            {"rule", "inherit"},
                            {"observe", "off"}};

QmpCall refusingWith(const std::string& errorClass) {
  return [=](const std::string&, const std::string&) -> std::string {
    throw QmpError("the host kernel has no busy-waiting detection", errorClass);
  };
}

TEST(DomainTuning, SendsOnlyWhatChanges) {
  std::string sent;
  const auto qemu = [&](const std::string& command, const std::string& arguments) {
    sent += command + arguments;
    return R"({"enable": "on", "period-us": 0, "source": "registers", "rule": "inherit",
               "observe": "off"})";
  };
  EXPECT_EQ(exchangeSettings(qemu, {}), kSettings);
  EXPECT_EQ(std::exchange(sent, ""), "x-limber-query-bwd{}");
  exchangeSettings(qemu, {{"bwd", "inherit"}, {"period", "2ms"}});
  EXPECT_EQ(sent, R"(x-limber-set-bwd{"enable":"inherit","period-us":2000}x-limber-query-bwd{})");
}

TEST(DomainTuning, TellsAStockQemuFromAStockKernel) {
  EXPECT_FAILURE(exchangeSettings(refusingWith("CommandNotFound"), {}), 1, "QEMU lacks Limber's");
  EXPECT_FAILURE(exchangeSettings(refusingWith("GenericError"), {}), 1, "the host kernel has no");
  EXPECT_FAILURE(exchangeSettings([](const auto&, const auto&) { return "{}"; }, {}), 1,
                 "unexpected reply");
}

TEST(DomainTuning, NeedsARunningQemuDomain) {
  const TempDir folder;
  writeFile(folder.path() / "node.xml", R"(<node>
    <domain type='test' xmlns:test='http://libvirt.org/schemas/domain/test/1.0'>
      <name>off</name><memory>8192</memory><os><type>hvm</type></os>
      <test:runstate>5</test:runstate>
    </domain></node>)");
  const std::string uri = "test://" + (folder.path() / "node.xml").string();
  EXPECT_FAILURE(tuneDomain(uri, "off", {}), 1, "domain 'off': it is not running");
  EXPECT_FAILURE(tuneDomain(uri, "other", {}), 2, "there is no domain 'other'");
  EXPECT_FAILURE(tuneDomain("test:///default", "test", {}), 1, "BWD needs QEMU with KVM");
}

TEST(DomainTuning, ShowsTotalsAndNoGuessForARemoteHost) {
  const DomainTuning remote{
      "a", kSettings, std::nullopt, {{0, {{"bwd_skips", 2}}}, {1, {{"bwd_skips", 3}}}}};
  EXPECT_EQ(tuningText(remote), R"(Domain a

setting  value
bwd      on
period   inherit
source   registers
rule     inherit
observe  off

counter    total
bwd_skips      5
)");
  EXPECT_THAT(tuningJson(remote), testing::HasSubstr(R"("effective": null)"));
}

}  // namespace
}  // namespace limber
