// SPDX-License-Identifier: MIT
#pragma once

#include <optional>
#include <string>

#include "experiment/Experiment.h"
#include "run/GuestImages.h"

namespace limber {

// Boots a guest under libvirt's default connection, and says why if that fails or takes too
// long. It forks, so call it before any thread is started or libvirt is used.
std::optional<std::string> whyNoLocalGuests(const Experiment& experiment,
                                            const GuestImages& images);

}  // namespace limber
