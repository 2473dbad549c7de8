// SPDX-License-Identifier: MIT
#include "virt/Qmp.h"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "base/Text.h"
#include "virt/Domain.h"

namespace limber {
namespace {

using nlohmann::json;

template <typename Read>
auto understand(const std::string& command, const Read& read) {
  try {
    return read();
  } catch (const json::exception& error) {
    throw Error(fmt::format("cannot understand QEMU's reply to {}: {}", command, error.what()));
  }
}

}  // namespace

std::string qmpRequest(const std::string& command, const std::string& arguments) {
  return json{{"execute", command}, {"arguments", json::parse(arguments)}}.dump();
}

std::string qmpResult(const std::string& command, const std::string& reply) {
  return understand(command, [&] {
    const json parsed = json::parse(reply);
    if (!parsed.contains("error")) return parsed.at("return").dump();
    const json& error = parsed.at("error");
    const std::string cause = printable(error.at("desc").get<std::string>());
    throw QmpError(fmt::format("QEMU refused {}: {}", command, cause), error.at("class"));
  });
}

VcpuCounters parseVcpuCounters(const std::string& cpus, const std::string& stats) {
  return understand("query-stats", [&] {
    std::map<std::string, int> indexes;
    for (const json& cpu : json::parse(cpus)) indexes[cpu.at("qom-path")] = cpu.at("cpu-index");
    VcpuCounters counters;
    for (const json& vcpu : json::parse(stats)) {
      const auto index = indexes.find(vcpu.at("qom-path"));
      if (index == indexes.end()) continue;  // Plugged in between the two queries.
      for (const json& stat : vcpu.at("stats")) {
        const json& value = stat.at("value");
        if (value.is_number_unsigned()) counters[index->second][stat.at("name")] = value;
      }
    }
    return counters;
  });
}

std::string parseQemuVersion(const std::string& version) {
  return understand("query-version", [&] {
    const json parsed = json::parse(version);
    const auto part = [&](const char* name) { return parsed.at("qemu").at(name).get<int>(); };
    const std::string package(trim(parsed.value("package", "")));
    return fmt::format("{}.{}.{}{}", part("major"), part("minor"), part("micro"),
                       package.empty() ? "" : " (" + package + ")");
  });
}

}  // namespace limber
