// SPDX-License-Identifier: MIT
#include "lab/init/Libvirtd.h"

#include <fcntl.h>
#include <sys/socket.h>
#include <sys/un.h>

#include "lab/Layout.h"
#include "lab/init/System.h"

namespace limber::init {

pid_t startLibvirtd() {
  const std::string what = "cannot prepare libvirtd's socket and log";
  const sockaddr_un address{AF_UNIX, "/run/libvirt/libvirt-sock"};
  const Fd socket(check(::socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0), what));
  check(::bind(socket.get(), reinterpret_cast<const sockaddr*>(&address), sizeof address), what);
  check(::listen(socket.get(), SOMAXCONN), what);
  const Fd log(check(::open(kLibvirtdLog, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0644), what));
  const Fd null(check(::open("/dev/null", O_RDONLY | O_CLOEXEC), what));

  return spawn({.arguments = {layout::kLibvirtd},
                .environment = {std::string("PATH=") + layout::kEmulatorFolder,
                                std::string("LIBVIRT_DRIVER_DIR=") + layout::kDriverFolder,
                                "LISTEN_FDS=1", "LISTEN_FDNAMES=libvirtd.socket"},
                .descriptors = {null.get(), log.get(), log.get(), socket.get()},
                .pidVariable = "LISTEN_PID"});
}

}  // namespace limber::init
