// SPDX-License-Identifier: MIT
// Preloaded into QEMU, makes KVM seem to have the ABI version in $BWD_VERSION; 0 is none.
#include <linux/kvm.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <cstdint>
#include <cstdlib>

#include "kvm_bwd.h"

extern "C" long ioctl(int fd, uint32_t request, unsigned long argument) {
  if (request == KVM_CHECK_EXTENSION && uint32_t(argument) == KVM_CAP_LIMBER_BWD) {
    return std::strtol(std::getenv("BWD_VERSION"), nullptr, 10);
  }
  return syscall(SYS_ioctl, fd, request, argument);
}
