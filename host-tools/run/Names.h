// SPDX-License-Identifier: MIT
#pragma once

#include <string>
#include <string_view>

#include "experiment/Experiment.h"

namespace limber {

// A short form of any text that is safe in a file's or a domain's name. Different texts may
// give the same one.
std::string slug(std::string_view text);

// "limber-", 64 random bits, and the VM's slug.
std::string uniqueDomainName(std::string_view vm);

// "CASE / VARIANT", or the variant alone, for messages.
std::string planLabel(const Plan& plan);

}  // namespace limber
