// SPDX-License-Identifier: MIT
#include "run/Host.h"

#include <fmt/core.h>

#include <cstdlib>

#include "base/Text.h"
#include "lab/LabOptions.h"
#include "run/HostCpus.h"

namespace limber {
namespace {

using namespace std::chrono_literals;

std::string variable(const char* name) {
  const char* value = std::getenv(name);
  return value != nullptr ? value : "";
}

Duration patienceFor(const Experiment& experiment) {
  // Two real minutes, but no less than a guest's kernel takes to report an RCU stall.
  const Duration forFourVms = std::max(30s, 120s / timeDilation());
  std::ptrdiff_t vms = 4;
  for (const Plan& plan : experiment.plans) vms = std::max(vms, std::ssize(plan.vms));
  return forFourVms * vms / 4;
}

}  // namespace

bool insideLab() { return variable("LIMBER_LAB") == "1"; }

int timeDilation() {
  const std::string text = variable("LIMBER_TIME_DILATION");
  if (!insideLab() || text.empty()) return 1;
  return static_cast<int>(parseInteger(text, 1, LabOptions::kMaxDilation));
}

Host::Host(const Connection& connection, const GuestImages& images, const Experiment& experiment)
    : connection(connection),
      images(images),
      emulator(variable("LIMBER_EMULATOR")),
      patience(patienceFor(experiment)) {
  if (connection.driver() != "QEMU") {
    throw Error(fmt::format("{} is libvirt's {} driver, and experiments need QEMU with KVM",
                            printable(connection.uri()), printable(connection.driver())));
  }
  if (!connection.isLocal()) {
    throw Error(printable(connection.uri()) +
                " is another host. An experiment's switches and guest images must be on the "
                "host itself, so run limber there");
  }
  cpus = chooseHostCpus(experiment.hostCpus);
}

}  // namespace limber
