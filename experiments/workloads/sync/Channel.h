// SPDX-License-Identifier: MIT
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string_view>

#include "base/Options.h"

namespace limber::load {

/// Carries items in order from one thread to one other, with room for one item between them.
/// Both ends must be open before either is used.
class Channel {
 public:
  enum End : unsigned { Sender, Receiver };

  virtual ~Channel() = default;

  virtual void open(End /*end*/) {}
  virtual void send(uint64_t item) = 0;
  virtual uint64_t receive() = 0;
  virtual void close(End /*end*/) {}
};

/// Channels whose ends wait on a flag, or in a lock's own loop.
struct ChannelKind {
  std::string_view option;  // "wait" or "lock"
  std::string_view name;
  std::function<std::unique_ptr<Channel>()> make;
};

/// Reads --wait or --lock.
ChannelKind readChannelKind(Options& options);

}  // namespace limber::load
