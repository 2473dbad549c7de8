// SPDX-License-Identifier: MIT
#pragma once

#include <poll.h>

#include <chrono>
#include <optional>
#include <string>
#include <string_view>

#include "base/Fd.h"

// How limber and the lab's init talk. Both are built together, so there is no version.
namespace limber {

enum class Message : char {
  // From limber.
  Stdin,        // Empty at the end of input. The next one waits for WantStdin.
  Signal,       // The number, as one byte.
  CloseStdout,  // Nobody reads it any more.
  CloseStderr,
  // From init.
  Started,
  Heartbeat,
  WantStdin,
  Stdout,
  Stderr,
  Exited,  // The exit status, as one byte.
  Failed,  // Why the lab could not be set up.
};

struct Frame {
  Message type;
  std::string data;
};

// On the emulated clock. Rare enough not to disturb a measurement.
inline constexpr std::chrono::seconds kHeartbeatPeriod{2};

// What one read takes from a stream; the most that a virtio port takes in one write.
inline constexpr size_t kChunkBytes = 32 << 10;

// One read(). Empty at the end of the stream or on an error; nullopt if it would block.
std::optional<std::string> readSome(int fd);

// Frames over a stream, without ever blocking.
class Channel {
 public:
  explicit Channel(Fd stream);

  void send(Message type, std::string_view data = {});
  std::optional<Frame> receive();

  // To move data, poll() this and call transfer() on the result.
  pollfd pollRequest(bool wantInput = true) const;
  void transfer(const pollfd& result);

  bool allSent() const { return output_.empty(); }
  // The other side has gone, and nothing more will arrive.
  bool closed() const { return !stream_; }

 private:
  Fd stream_;
  std::string input_;
  std::string output_;
};

}  // namespace limber
