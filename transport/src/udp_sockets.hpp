#pragma once

#include <wirecall/transport/detail/udp.hpp>

#include "interfaces.hpp"
#include "multicast_group.hpp"
#include "send_batch.hpp"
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
  std::size_t room_for(const Locator& to, rtps::Load load) const;
  std::error_code send(const Locator& to, const rtps::Datagram& datagram);
  std::error_code end_batch();
  void close();

  /// Reads what `changes` has to say, and looks at the interfaces again. Returns whether that is news.
  bool refresh();

  Socket metatraffic;
  Socket user;
  MulticastGroup group;
  /// Readable when an interface has changed. Closed if only loopback was chosen.
  Socket changes;

 private:
  bool is_v6() const { return settings_.kind == Locator::Kind::udp_v6; }
  Socket open() const;
  /// Returns the participant index, or the number of indices if all were taken.
  std::uint32_t bind_unicast(bool loopback_only);
  void use_interfaces();

  /// The socket for a datagram to that address.
  const Socket& prober_for(const Locator& to) const;

  /// Sends small datagrams while `metatraffic` is full, and asks the kernel which address faces a peer.
  /// Closed if only loopback was chosen.
  Socket spare_;
  /// A datagram that waits for ARP is charged to its socket. So each of the hosts that are probed has a
  /// socket of its own, and one that is switched off delays nothing else. With very many, some share.
  std::vector<Socket> probers_;
  std::vector<Locator> probed_hosts_;
  std::uint32_t send_buffer_ = 0;
  SendBatch batch_;
  Locator batch_to_;
  UdpSettings settings_;
  std::vector<Locator> peers_;
  std::vector<Interface> available_;
  std::vector<Interface> chosen_;
  /// The interface that link-local addresses are taken to be on.
  unsigned link_ = 0;
  Transport::Addresses addresses_;
};

}  // namespace wirecall::transport
