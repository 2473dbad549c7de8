// SPDX-License-Identifier: MIT
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "experiment/Experiment.h"

namespace limber {

// Where a VM's parts are on the host.
struct DomainSetup {
  std::string name;
  std::vector<int> hostCpus;       // Every thread of QEMU stays on these.
  std::string emulator;            // Empty for libvirt's choice.
  std::filesystem::path firmware;  // Empty for QEMU's choice.
  std::filesystem::path kernel;
  std::filesystem::path initramfs;
  // Listening sockets, to which QEMU connects.
  std::filesystem::path agentSocket;
  std::filesystem::path consoleSocket;
};

std::string domainXml(const VmSpec& vm, const DomainSetup& setup);

}  // namespace limber
