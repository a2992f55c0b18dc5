#pragma once

#include "socket.hpp"

namespace wirecall::transport {

/// Datagrams for one destination that leave in one system call. Those of equal size go to the kernel as one,
/// which cuts them apart as late as it can, or has the network card do that (UDP GSO).
class SendBatch {
 public:
  /// Larger datagrams gain less from a batch than copying them into it costs.
  static constexpr std::size_t largest_datagram = 16 << 10;

  bool empty() const { return sizes_.empty(); }
  bool has_room_for(std::size_t size) const;
  void add(const rtps::Datagram& datagram);
  /// Leaves the batch empty, whatever becomes of the datagrams.
  std::error_code send(const Socket& socket, const rtps::Locator& to, unsigned interface);

 private:
  /// Sends the datagrams from `first` on, as far as the kernel takes them, and moves `first` past those.
  std::error_code send_from(std::size_t& first, bool segmented, const Socket& socket, SocketAddress& to);

  cdr::Buffer bytes_;
  std::vector<std::uint16_t> sizes_;
  /// Unset until the kernel has been asked.
  std::optional<bool> can_segment_;
};

}  // namespace wirecall::transport
