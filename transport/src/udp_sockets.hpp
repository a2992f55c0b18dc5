#pragma once

#include <optional>

#include <asio/io_context.hpp>
#include <asio/ip/udp.hpp>

#include <wirecall/transport/detail/udp.hpp>

#include "interfaces.hpp"

namespace wirecall::transport {

/// A participant's three sockets, bound by the standard port mapping, and the addresses that follow from
/// them.
class UdpSockets {
 public:
  using Socket = asio::ip::udp::socket;

  UdpSockets(asio::io_context& io, const UdpSettings& settings);

  const Transport::Addresses& addresses() const { return addresses_; }
  std::size_t max_datagram_size(const Locator& to) const;
  std::error_code send(const Locator& to, cdr::Bytes datagram);

  Socket metatraffic;
  Socket user;
  /// Closed where there is no multicast.
  Socket group;

 private:
  /// Returns the participant index, or the number of indices if all were taken.
  std::uint32_t bind_unicast(std::uint32_t domain, bool loopback_only);
  void join_group(const Locator& locator, const std::vector<Interface>& interfaces);
  std::error_code send_once(const Locator& to, cdr::Bytes datagram);

  std::vector<Interface> available_;
  std::vector<rtps::Ipv4Address> multicast_interfaces_;
  Transport::Addresses addresses_;
};

/// Room for the largest datagram. Its pages are not touched before one needs them.
class ReceiveBuffer {
 public:
  struct Datagram {
    cdr::Bytes bytes;
    Locator source;
  };

  ReceiveBuffer() { memory_.extend(std::size_t{1} << 16); }

  /// One system call, which blocks if the socket does. Valid until the next.
  std::optional<Datagram> receive(int socket);

 private:
  cdr::Buffer memory_;
};

}  // namespace wirecall::transport
