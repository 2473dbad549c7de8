// SPDX-License-Identifier: MIT
#include "tune/DomainTuning.h"

#include "base/Json.h"
#include "base/Text.h"
#include "tune/HostTuning.h"
#include "virt/Connection.h"
#include "virt/KvmCounters.h"

namespace limber {
namespace {

using Kind = BwdSetting::Kind;

std::string toArguments(const BwdSettings& changes) {
  Json arguments = Json::object();
  for (const BwdSetting& setting : kBwdSettings) {
    if (!changes.contains(setting.name)) continue;
    const std::string& value = changes.at(setting.name);
    arguments[setting.qmpArgument] =
        setting.kind == Kind::kPeriod ? Json(periodToMicroseconds(value)) : Json(value);
  }
  return arguments.dump();
}

BwdSettings fromReply(const std::string& reply) {
  const Json json = Json::parse(reply);
  BwdSettings settings;
  for (const BwdSetting& setting : kBwdSettings) {
    const Json& value = json.at(setting.qmpArgument);
    settings[setting.name] = setting.kind == Kind::kPeriod
                                 ? periodFromMicroseconds(value.get<int64_t>())
                                 : value.get<std::string>();
  }
  return settings;
}

BwdSettings withHostValues(BwdSettings settings, const BwdSettings& host) {
  for (auto& [name, value] : settings) {
    if (value == kInherit) value = host.at(name);
  }
  return settings;
}

}  // namespace

BwdSettings exchangeSettings(const QmpCall& qmp, const BwdSettings& changes) {
  try {
    if (!changes.empty()) qmp("x-limber-set-bwd", toArguments(changes));
    return fromReply(qmp("x-limber-query-bwd", "{}"));
  } catch (const QmpError& error) {
    if (error.errorClass != "CommandNotFound") throw;
    throw Error(
        "its QEMU lacks Limber's patches, so it has no settings of its own; "
        "'limber tune --host' sets them for every VM");
  } catch (const Json::exception& error) {
    throw Error(std::string("unexpected reply to x-limber-query-bwd: ") + error.what());
  }
}

DomainTuning tuneDomain(const std::string& uri, const std::string& domain,
                        const BwdSettings& changes) {
  const Connection connection(uri);
  const Domain handle = connection.lookup(domain);
  DomainTuning tuning;
  tuning.name = handle.name();
  try {
    if (!handle.isActive()) throw Error("it is not running");
    if (const std::string driver = connection.driver(); driver != "QEMU") {
      throw Error("it runs under libvirt's " + driver + " driver, and BWD needs QEMU with KVM");
    }
    tuning.settings = exchangeSettings(std::bind_front(&Domain::qmp, &handle), changes);
    tuning.counters = readVcpuCounters(handle);
  } catch (const Error& error) {
    throw Error("domain " + quote(tuning.name) + ": " + error.what());
  }
  for (auto& [index, counters] : tuning.counters) {
    std::erase_if(counters, [](const auto& counter) {
      return !counter.first.starts_with("bwd_") && counter.first != "pause_exits";
    });
  }
  if (const HostParameters host; host.has("bwd_abi") && connection.isLocal()) {
    tuning.effective = withHostValues(tuning.settings, readHostTuning(host).settings);
  }
  return tuning;
}

}  // namespace limber
