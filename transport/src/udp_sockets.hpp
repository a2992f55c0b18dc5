#pragma once

#include <wirecall/transport/detail/udp.hpp>

#include "interfaces.hpp"
#include "multicast_group.hpp"
#include "socket.hpp"

namespace wirecall::transport {

/// A participant's sockets, bound by the standard port mapping, and the addresses that follow from them and
/// from the interfaces.
class UdpSockets {
 public:
  explicit UdpSockets(const UdpSettings& settings);

  const Transport::Addresses& addresses() const { return addresses_; }
  std::size_t max_datagram_size(const Locator& to) const {
    return transport::max_datagram_size(available_, to);
  }
  std::vector<rtps::Outlet> outlets(const Locator& to) const;
  std::error_code send(const Locator& to, const rtps::Datagram& datagram) const;

  /// Reads what `changes` has to say, and looks at the interfaces again. Returns whether that is news.
  bool refresh();

  Socket metatraffic;
  Socket user;
  MulticastGroup group;
  /// Readable when an interface has changed. Closed if only loopback was chosen.
  Socket changes;
  /// Asks the kernel which address faces a peer. Closed if only loopback was chosen.
  Socket route_finder;

 private:
  bool is_v6() const { return settings_.kind == Locator::Kind::udp_v6; }
  Socket open() const;
  /// Returns the participant index, or the number of indices if all were taken.
  std::uint32_t bind_unicast(bool loopback_only);
  void use_interfaces();

  UdpSettings settings_;
  std::vector<Locator> peers_;
  std::vector<Interface> available_;
  std::vector<Interface> chosen_;
  /// The interface that link-local addresses are taken to be on.
  unsigned link_ = 0;
  Transport::Addresses addresses_;
};

}  // namespace wirecall::transport
