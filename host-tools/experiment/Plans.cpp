// SPDX-License-Identifier: MIT
#include "experiment/Plans.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/BwdValues.h"
#include "base/Text.h"
#include "experiment/Limits.h"
#include "experiment/VmSettings.h"

namespace limber {
namespace {

using Vms = std::vector<VmSettings>;

// A case, or a variant. Only variants have switches.
struct Layer {
  std::string name;
  Vms overrides{};
  Switches switches{};
};

Vms readVms(const Field& list) {
  Vms vms;
  for (const Field& item : list.items(limits::kVms)) {
    VmSettings vm = VmSettings::readDefinition(item, fmt::format("vm{}", vms.size() + 1));
    const auto same = std::ranges::find(vms, vm.name(), &VmSettings::name);
    if (same != vms.end()) {
      item.fail(fmt::format("the VM on line {} is also called {}", same->place().line(),
                            quote(vm.name())));
    }
    vms.push_back(std::move(vm));
  }
  if (vms.empty()) list.fail("an experiment needs at least one VM");
  return vms;
}

Vms readOverrides(const Field& map, const Vms& vms) {
  std::vector<std::string> names(vms.size());
  std::ranges::transform(vms, names.begin(), &VmSettings::name);
  Vms overrides;
  for (const auto& [name, field] : map.named(limits::kVms)) {
    if (std::ranges::count(names, name) == 0) {
      field.fail("there is no VM called " + quote(name) + "; " + suggest(name, names));
    }
    overrides.push_back(VmSettings::readOverride(field, name));
  }
  return overrides;
}

void refuseIfOn(const Field& field) {
  if (field.parse(parseSwitch)) field.fail("this version of limber cannot switch it on");
}

Field::Readers switchReaders(Switches& s) {
  return {
      {"ple", [&](const Field& field) { s.ple = field.parse(parseSwitch); }},
      {"bwd", [&](const Field& field) { s.bwd = field.parse(parseSwitch); }},
      {"bwd_period", [&](const Field& field) { s.bwdPeriod = field.parse(parseBwdPeriod); }},
      {"bwd_source",
       [&](const Field& field) { s.bwdSource = field.parse(parseChoice, kBwdSources); }},
      {"bwd_rule", [&](const Field& field) { s.bwdRule = field.parse(parseChoice, kBwdRules); }},
      {"bwd_observe", [&](const Field& field) { s.bwdObserve = field.parse(parseSwitch); }},
      {"bwd_misses", [&](const Field& field) { s.bwdMisses = field.parse(parseSwitch); }},
      {"vb", refuseIfOn},
      {"vb_halt", refuseIfOn},
      {"guest_bwd", refuseIfOn},
      {"donate", refuseIfOn},
  };
}

std::vector<Layer> readLayers(const Field& map, size_t limit, bool withSwitches, const Vms& vms) {
  std::vector<Layer> layers;
  for (const auto& [name, field] : map.named(limit)) {
    Layer layer{name};
    Field::Readers readers = withSwitches ? switchReaders(layer.switches) : Field::Readers();
    readers.emplace_back("vms", [&](const Field& f) { layer.overrides = readOverrides(f, vms); });
    field.readKeys(readers);
    layers.push_back(std::move(layer));
  }
  if (layers.empty()) map.fail("it is empty; add an entry or remove the key");
  return layers;
}

Plan makePlan(const Vms& vms, const Layer& testCase, const Layer& variant,
              const std::string& context) {
  Plan plan{testCase.name, variant.name, variant.switches, {}};
  for (VmSettings vm : vms) {
    for (const Layer* layer : {&testCase, &variant}) {
      const auto found = std::ranges::find(layer->overrides, vm.name(), &VmSettings::name);
      if (found != layer->overrides.end()) vm.apply(*found);
    }
    plan.vms.push_back(vm.resolve(context));
  }
  return plan;
}

}  // namespace

void readPlans(const Field& vms, const std::optional<Field>& cases,
               const std::optional<Field>& variants, Experiment& experiment) {
  const Vms definitions = readVms(vms);
  const auto caseLayers =
      cases ? readLayers(*cases, limits::kCases, false, definitions) : std::vector{Layer{""}};
  const auto variantLayers = variants ? readLayers(*variants, limits::kVariants, true, definitions)
                                      : std::vector{Layer{"default"}};
  if (caseLayers.size() * variantLayers.size() * definitions.size() > limits::kCombinations) {
    cases.value_or(vms).fail(fmt::format(
        "{} cases, {} variants and {} VMs make more combinations than the limit of {}",
        caseLayers.size(), variantLayers.size(), definitions.size(), limits::kCombinations));
  }

  for (const Layer& variant : variantLayers) experiment.variants.push_back(variant.name);
  for (const Layer& testCase : caseLayers) {
    experiment.cases.push_back(testCase.name);
    for (const Layer& variant : variantLayers) {
      std::string context;
      if (cases) context += " in case " + quote(testCase.name);
      if (variants) context += " in variant " + quote(variant.name);
      experiment.plans.push_back(makePlan(definitions, testCase, variant, context));
    }
  }
}

}  // namespace limber
