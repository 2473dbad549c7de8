// SPDX-License-Identifier: MIT
#pragma once

#include <sys/types.h>

namespace limber::init {

inline constexpr const char* kLibvirtdLog = "/var/log/libvirt/libvirtd.log";

// Starts libvirtd on a socket that is listening already, as systemd does, so that a client can
// connect at once and wait there.
pid_t startLibvirtd();

}  // namespace limber::init
