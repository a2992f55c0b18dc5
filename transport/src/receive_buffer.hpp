#pragma once

#include <atomic>

#include "socket.hpp"

namespace wirecall::transport {

/// Room for what one system call brings. Its pages are not touched before a datagram needs them.
class ReceiveBuffer {
 public:
  struct Datagram {
    cdr::Bytes bytes;
    rtps::Locator source;
  };

  /// Once a socket gets bursts, the kernel is told to hand each over whole (UDP GRO). Only a slower system
  /// call can then read it, so all buffers that take turns at a socket must share `may_be_joined`.
  explicit ReceiveBuffer(std::atomic<bool>& may_be_joined) : may_be_joined_{may_be_joined} {}

  /// The datagrams are valid until the next call. Empty ones are left out. Nothing if the call failed.
  std::optional<std::span<const Datagram>> receive(int socket, int flags);

 private:
  std::uint8_t* room_for(std::size_t messages);
  /// Each of these returns whether the call succeeded.
  bool receive_one(int socket, int flags);
  bool receive_joined(int socket, int flags);
  /// The bytes are several datagrams if the kernel has joined them, and then `segment` is less than their
  /// size.
  void add_datagrams(cdr::Bytes bytes, std::size_t segment, const sockaddr* source);

  std::atomic<bool>& may_be_joined_;
  /// The last one for which this buffer has asked the kernel to join bursts.
  int joined_socket_ = -1;
  cdr::Buffer memory_;
  std::vector<Datagram> datagrams_;
  /// Asking for several messages costs a vain attempt when there is only one, which a small call would feel.
  unsigned large_messages_in_a_row_ = 0;
  bool can_ask_for_several_ = true;
};

}  // namespace wirecall::transport
