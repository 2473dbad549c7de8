// SPDX-License-Identifier: MIT
#include "run/Listener.h"

#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>

#include "base/Error.h"

namespace limber {

Listener::Listener(std::filesystem::path path)
    : path_(std::move(path)),
      socket_(::socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0)) {
  const std::string what = "cannot listen at " + path_.string();
  sockaddr_un address{AF_UNIX, {}};
  if (path_.native().size() >= sizeof address.sun_path) throwErrno(what, ENAMETOOLONG);
  path_.native().copy(address.sun_path, sizeof address.sun_path);
  if (!socket_ ||
      ::bind(socket_.get(), reinterpret_cast<sockaddr*>(&address), sizeof address) != 0 ||
      ::chmod(path_.c_str(), 0600) != 0 || ::listen(socket_.get(), 1) != 0) {
    throwErrno(what);
  }
}

Listener::~Listener() { ::unlink(path_.c_str()); }

Fd Listener::accept() const {
  Fd connection(::accept4(socket_.get(), nullptr, nullptr, SOCK_CLOEXEC | SOCK_NONBLOCK));
  if (!connection) throwErrno("QEMU did not connect to " + path_.string());
  return connection;
}

}  // namespace limber
