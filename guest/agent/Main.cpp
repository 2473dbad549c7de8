// SPDX-License-Identifier: MIT
#include <fcntl.h>

#include <cstdio>
#include <cstdlib>
#include <string_view>
#include <thread>

#include "agent/Init.h"
#include "agent/Server.h"

namespace limber::agent {
namespace {

constexpr const char* kUsage =
    "Usage: limber-agent [--port DEVICE]\n"
    "Brings added vCPUs online, and runs and times commands for the host.\n"
    "DEVICE defaults to the virtio-serial port named org.limber.agent.0.\n";

[[noreturn]] void die(const std::exception& error) {
  std::fprintf(stderr, "limber-agent: %s\n", error.what());
  std::_Exit(1);
}

[[noreturn]] void run(std::string port) {
  if (::getpid() == 1) {
    setUpSystem();
  }
  becomeRealTime();
  Vcpus vcpus("/sys");
  const Descriptor uevents = openUevents();
  vcpus.bringAllOnline();
  if (port.empty()) {
    port = awaitPort();
  }
  Channel channel(Descriptor(check(::open(port.c_str(), O_RDWR | O_CLOEXEC), port)));
  Server server(channel, vcpus);
  // Bringing a vCPU online takes long enough to spoil a workload's time, so it has its own thread.
  std::thread([&] {
    becomeRealTime();
    try {
      vcpus.follow(uevents, [&] { server.reportOnline(); });
    } catch (const std::exception& error) {
      die(error);
    }
  }).detach();
  server.serve();
  std::_Exit(0);  // The other thread still uses this frame.
}

}  // namespace
}  // namespace limber::agent

int main(int argc, char** argv) {
  using namespace limber::agent;
  // PID 1's arguments are whatever the kernel did not recognise on its command line.
  const std::string_view option = argc > 1 && ::getpid() != 1 ? argv[1] : "";
  if (option == "--help" || option == "-h") {
    std::fputs(kUsage, stdout);
    return 0;
  }
  if (!option.empty() && (option != "--port" || argc != 3)) {
    std::fputs(kUsage, stderr);
    return 2;
  }
  try {
    run(option.empty() ? "" : argv[2]);
  } catch (const std::exception& error) {
    die(error);
  }
}
