// SPDX-License-Identifier: MIT
#include "experiment/VmSettings.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/Text.h"
#include "experiment/InputFiles.h"
#include "experiment/Limits.h"

namespace limber {
namespace {

// Rounded up to a whole MiB, as libvirt would.
uint64_t readMemory(const Field& field) {
  constexpr uint64_t kMiB = 1 << 20;
  const uint64_t bytes = field.parse(parseSizeWithin, limits::kMinMemory, limits::kMaxMemory);
  return (bytes + kMiB - 1) / kMiB * kMiB;
}

std::string readCommand(const Field& field) {
  if (field.text().size() > limits::kCommandBytes) {
    field.fail("the command is longer than the limit of " + formatSize(limits::kCommandBytes) +
               "; put it in a script, and list that under 'files'");
  }
  return field.text();
}

std::string readWorkload(const Field& field) {
  if (trim(field.text()).empty()) field.fail("the command is empty");
  return readCommand(field);
}

void readMethod(const Field& field) {
  if (field.parse(parseChoice, std::vector<std::string>{"hotplug", "park"}) == "park") {
    field.fail("this version of limber cannot park vCPUs; use hotplug");
  }
}

template <typename Value>
void take(std::optional<Value>& value, const std::optional<Value>& later) {
  if (later) value = later;
}

}  // namespace

VmSettings::Vcpus VmSettings::readVcpus(const Field& field) {
  return {field.integer(1, limits::kVcpus), field};
}

std::vector<VmSettings::Step> VmSettings::readSteps(const Field& list) {
  std::vector<Step> steps;
  for (const Field& item : list.items(limits::kResizeSteps)) {
    std::optional<Duration> at;
    std::optional<Vcpus> vcpus;
    const auto readTime = [&](const Field& field) {
      at = field.parse(parseDurationWithin, Duration(0), limits::kMaxTime);
      if (!steps.empty() && *at < steps.back().at) {
        field.fail(
            fmt::format("{} is earlier than the step before it, at {}; times count from the "
                        "workload's start and must be in order",
                        formatDuration(*at), formatDuration(steps.back().at)));
      }
    };
    item.readKeys({{"at", readTime},
                   {"vcpus", [&](const Field& field) { vcpus = readVcpus(field); }},
                   {"method", readMethod}});
    if (!at) item.fail("the step has no 'at'");
    if (!vcpus) item.fail("the step has no 'vcpus'");
    steps.push_back({*at, *vcpus});
  }
  return steps;
}

Field::Readers VmSettings::readers() {
  return {
      {"vcpus", [this](const Field& field) { vcpus_ = readVcpus(field); }},
      {"max_vcpus", [this](const Field& field) { maxVcpus_ = readVcpus(field); }},
      {"memory", [this](const Field& field) { memoryBytes_ = readMemory(field); }},
      {"files", [this](const Field& field) { files_ = readGuestFiles(field); }},
      {"setup", [this](const Field& field) { setup_ = field.isNull() ? "" : readCommand(field); }},
      {"run", [this](const Field& field) { run_ = readWorkload(field); }},
      {"resize", [this](const Field& field) { steps_ = readSteps(field); }},
      {"method", readMethod},
  };
}

VmSettings VmSettings::readDefinition(const Field& field, const std::string& defaultName) {
  VmSettings vm(field, defaultName);
  Field::Readers readers = vm.readers();
  readers.emplace(readers.begin(), "name", [&](const Field& name) { vm.name_ = name.name(); });
  field.readKeys(readers);
  vm.checkVcpus("");
  return vm;
}

VmSettings VmSettings::readOverride(const Field& field, const std::string& name) {
  VmSettings vm(field, name);
  field.readKeys(vm.readers());
  return vm;
}

void VmSettings::apply(const VmSettings& later) {
  take(vcpus_, later.vcpus_);
  take(maxVcpus_, later.maxVcpus_);
  take(memoryBytes_, later.memoryBytes_);
  take(files_, later.files_);
  take(setup_, later.setup_);
  take(run_, later.run_);
  take(steps_, later.steps_);
}

void VmSettings::checkVcpus(const std::string& context) const {
  if (!maxVcpus_) return;
  const auto check = [&, &max = *maxVcpus_](const Vcpus& vcpus) {
    if (vcpus.count <= max.count) return;
    vcpus.place.fail(fmt::format("{} is above max_vcpus, which is {} (line {}) for VM {}{}",
                                 vcpus.count, max.count, max.place.line(), quote(name_), context));
  };
  if (vcpus_) check(*vcpus_);
  if (!steps_) return;
  for (const Step& step : *steps_) check(step.vcpus);
}

VmSpec VmSettings::resolve(const std::string& context) const {
  checkVcpus(context);
  if (!run_) place_.fail("VM " + quote(name_) + " has no 'run'" + context);
  VmSpec vm;
  vm.name = name_;
  vm.run = *run_;
  vm.setup = setup_.value_or(vm.setup);
  vm.files = files_.value_or(vm.files);
  vm.memoryBytes = memoryBytes_.value_or(vm.memoryBytes);
  if (vcpus_) vm.vcpus = vcpus_->count;
  vm.maxVcpus = maxVcpus_ ? maxVcpus_->count : vm.vcpus;
  if (!steps_) return vm;
  for (const Step& step : *steps_) {
    vm.resize.push_back({step.at, step.vcpus.count});
    vm.maxVcpus = std::max(vm.maxVcpus, step.vcpus.count);
  }
  return vm;
}

}  // namespace limber
