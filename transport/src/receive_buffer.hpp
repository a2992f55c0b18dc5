#pragma once

#include "socket.hpp"

namespace wirecall::transport {

/// Room for what one system call brings. Its pages are not touched before a datagram needs them.
class ReceiveBuffer {
 public:
  struct Datagram {
    cdr::Bytes bytes;
    rtps::Locator source;
  };

  /// Has the kernel hand over the datagrams of a burst together (UDP GRO), if it can.
  static void take_bursts_whole(const Socket& socket);

  /// The datagrams are valid until the next call. Empty ones are left out. Nothing if the call failed.
  std::optional<std::span<const Datagram>> receive(int socket, int flags);

 private:
  /// Its bytes may be several datagrams, which the kernel has joined.
  void add_datagrams(const msghdr& message, std::size_t size);

  cdr::Buffer memory_;
  std::vector<Datagram> datagrams_;
  /// Asking for several messages costs a vain attempt when there is only one, which a small call would feel.
  unsigned large_messages_in_a_row_ = 0;
  bool can_ask_for_several_ = true;
};

}  // namespace wirecall::transport
