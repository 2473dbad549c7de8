// SPDX-License-Identifier: MIT
#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include "lab/LabOptions.h"
#include "lab/Shares.h"

namespace limber {

struct EmulatorSetup {
  std::filesystem::path qemu;
  std::filesystem::path kernel;
  std::filesystem::path initramfs;
  std::vector<Shares::Mount> mounts;
  uint64_t tscKhz = 0;
  // Connected sockets that QEMU inherits.
  int consoleFd = -1;
  int channelFd = -1;
};

// The value of QEMU's -cpu.
std::string emulatedCpu(const LabOptions& options);

// The command line of the QEMU that emulates the host.
std::vector<std::string> emulatorCommand(const LabOptions& options, const EmulatorSetup& setup);

// The rate of this machine's TSC, which is also the emulated TSC's per emulated second.
uint64_t measureTscKhz();

}  // namespace limber
