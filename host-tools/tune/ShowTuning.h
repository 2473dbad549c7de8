// SPDX-License-Identifier: MIT
#pragma once

#include <string>

#include "tune/DomainTuning.h"
#include "tune/HostTuning.h"

// The output of `limber tune`, which ends with a newline.
namespace limber {

std::string tuningText(const DomainTuning& domain);
std::string tuningJson(const DomainTuning& domain);

std::string tuningText(const HostTuning& host);
std::string tuningJson(const HostTuning& host);

}  // namespace limber
