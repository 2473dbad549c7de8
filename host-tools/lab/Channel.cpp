// SPDX-License-Identifier: MIT
#include "lab/Channel.h"

#include <fcntl.h>

#include <array>
#include <cerrno>
#include <cstdint>
#include <cstring>

namespace limber {
namespace {

// A frame is its type, its size and its data.
using FrameSize = uint32_t;
constexpr size_t kHeaderBytes = 1 + sizeof(FrameSize);

bool shouldRetry() { return errno == EAGAIN || errno == EINTR; }

}  // namespace

std::optional<std::string> readSome(int fd) {
  std::array<char, kChunkBytes> buffer;
  const ssize_t count = ::read(fd, buffer.data(), buffer.size());
  if (count < 0 && shouldRetry()) return std::nullopt;
  return std::string(buffer.data(), count < 0 ? 0 : count);
}

Channel::Channel(Fd stream) : stream_(std::move(stream)) {
  ::fcntl(stream_.get(), F_SETFL, O_NONBLOCK);
}

void Channel::send(Message type, std::string_view data) {
  const auto size = static_cast<FrameSize>(data.size());
  output_.push_back(static_cast<char>(type));
  output_.append(reinterpret_cast<const char*>(&size), sizeof size).append(data);
}

std::optional<Frame> Channel::receive() {
  if (input_.size() < kHeaderBytes) return std::nullopt;
  FrameSize size = 0;
  std::memcpy(&size, &input_[1], sizeof size);
  if (input_.size() - kHeaderBytes < size) return std::nullopt;
  Frame frame{static_cast<Message>(input_[0]), input_.substr(kHeaderBytes, size)};
  input_.erase(0, kHeaderBytes + size);
  return frame;
}

pollfd Channel::pollRequest(bool wantInput) const {
  const auto events = static_cast<short>((wantInput ? POLLIN : 0) | (allSent() ? 0 : POLLOUT));
  return {events != 0 ? stream_.get() : -1, events, 0};
}

void Channel::transfer(const pollfd& result) {
  if ((result.revents & POLLOUT) != 0) {
    const ssize_t count = ::write(stream_.get(), output_.data(), output_.size());
    if (count >= 0) {
      output_.erase(0, count);
    } else if (!shouldRetry()) {
      output_.clear();
    }
  }
  if ((result.revents & ~POLLOUT) == 0) return;
  if (const auto data = readSome(stream_.get())) {
    if (data->empty()) stream_.reset();
    input_ += *data;
  }
}

}  // namespace limber
