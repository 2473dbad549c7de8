// SPDX-License-Identifier: MIT
#pragma once

#include <functional>
#include <optional>
#include <string>

#include "tune/BwdSettings.h"
#include "virt/Qmp.h"

namespace limber {

struct DomainTuning {
  std::string name;
  BwdSettings settings;
  // With the host's value in place of "inherit". Unknown for a domain on another machine.
  std::optional<BwdSettings> effective;
  VcpuCounters counters;  // BWD's, and pause_exits.
};

// Applies `changes` to a running domain, and returns its state. `uri` and `domain` are as in virsh.
DomainTuning tuneDomain(const std::string& uri, const std::string& domain,
                        const BwdSettings& changes);

// The part of that which talks to QEMU, through a function like Domain::qmp().
using QmpCall =
    std::function<std::string(const std::string& command, const std::string& arguments)>;
BwdSettings exchangeSettings(const QmpCall& qmp, const BwdSettings& changes);

}  // namespace limber
