#include "udp_sockets.hpp"

#include <linux/rtnetlink.h>
#include <netinet/in.h>

#include <bit>

#include <wirecall/rtps/detail/log.hpp>
#include <wirecall/transport/detail/ports.hpp>

namespace wirecall::transport {
namespace {

Socket watch_interfaces(bool is_v6) {
  Socket socket{AF_NETLINK, NETLINK_ROUTE};
  const unsigned addresses = is_v6 ? RTMGRP_IPV6_IFADDR : RTMGRP_IPV4_IFADDR;
  const sockaddr_nl events{.nl_family = AF_NETLINK, .nl_groups = RTMGRP_LINK | addresses};
  if (::bind(socket.handle(), reinterpret_cast<const sockaddr*>(&events), sizeof events) != 0)
    throw std::system_error{errno, std::generic_category(), "cannot watch the network interfaces"};
  return socket;
}

ip_mreqn on_interface(const Locator& group, const Interface& interface) {
  return {std::bit_cast<in_addr>(group.ipv4()), std::bit_cast<in_addr>(interface.address.ipv4()),
          static_cast<int>(interface.index)};
}

}  // namespace

// The watch starts before the interfaces are listed, so that no change falls between.
UdpSockets::UdpSockets(const UdpSettings& settings)
    : changes{watch_interfaces(settings.kind == Locator::Kind::udp_v6)},
      settings_{settings},
      available_{list_interfaces(settings.kind)} {
  check_interfaces(available_, settings.interfaces);
  const std::vector<Interface> chosen = choose_interfaces(available_, settings.interfaces);
  const bool loopback_only =
      !settings.interfaces.empty() && std::ranges::all_of(chosen, &Interface::is_loopback);
  if (loopback_only) changes = {};

  for (const std::string& name : settings.peers) {
    const Locator peer = resolve_peer(name, settings.kind);
    if (loopback_only && !peer.is_loopback()) {
      throw SettingError{
          SettingError::Setting::peers,
          rtps::quote(name) + " cannot be reached through loopback, the only interface chosen"};
    }
    if (peer.port != 0) {
      peers_.push_back(peer);
    } else {
      Ports{settings.domain}.add_probes(peers_, peer, settings.probed_participants);
    }
  }

  addresses_.index = bind_unicast(loopback_only);
  addresses_.own = Locator::loopback(settings.kind).at_port(user.port());
  addresses_.receive_buffer = user.receive_buffer();
  if (settings.multicast && (!loopback_only || chosen.front().has_multicast)) open_group();
  use_interfaces();
}

Socket UdpSockets::open() const {
  Socket socket{family_of(settings_.kind), 0};
  // The kernel grants what net.core.rmem_max and wmem_max allow.
  for (const int buffer : {SO_RCVBUF, SO_SNDBUF})
    socket.set_option(SOL_SOCKET, buffer, static_cast<int>(settings_.socket_buffer));
  if (is_v6()) socket.set_option(IPPROTO_IPV6, IPV6_V6ONLY, 1);
  return socket;
}

std::uint32_t UdpSockets::bind_unicast(bool loopback_only) {
  // Otherwise every address: more may come, and Fast DDS 2 sends to 127.0.0.1 whatever a participant of its
  // host announces.
  const Locator address = loopback_only ? Locator::loopback(settings_.kind) : Locator{settings_.kind};
  const Ports ports{settings_.domain};
  metatraffic = open();
  user = open();
  for (std::uint32_t index = 0; index < ports.index_count(); ++index) {
    if (!metatraffic.try_bind(address.at_port(ports.metatraffic(index)))) continue;
    if (user.try_bind(address.at_port(ports.user(index)))) return index;
    metatraffic = open();
  }
  // Nobody can probe for these ports, but multicast and our own probes still make us known.
  if (!metatraffic.try_bind(address) || !user.try_bind(address)) {
    throw std::system_error{std::make_error_code(std::errc::address_in_use),
                            "no UDP port is free; widen net.ipv4.ip_local_port_range"};
  }
  return ports.index_count();
}

void UdpSockets::open_group() {
  const Ports ports{settings_.domain};
  groups_ = {ports.discovery_group()};
  if (is_v6()) groups_ = {ports.discovery_group_v6(0x02), ports.discovery_group_v6(0x1e)};
  group = open();
  group.set_option(SOL_SOCKET, SO_REUSEADDR, 1);
  // Linux would otherwise deliver what other sockets have joined on interfaces that we did not choose.
  is_v6() ? group.set_option(IPPROTO_IPV6, IPV6_MULTICAST_ALL, 0)
          : group.set_option(IPPROTO_IP, IP_MULTICAST_ALL, 0);
  if (!group.try_bind(is_v6() ? Locator{settings_.kind, ports.base()} : groups_.front())) group = {};
}

bool UdpSockets::set_membership(const Interface& interface, bool is_member) const {
  const auto set = [&](const Locator& one) {
    if (!is_v6())
      return group.set_option(IPPROTO_IP, is_member ? IP_ADD_MEMBERSHIP : IP_DROP_MEMBERSHIP,
                              on_interface(one, interface));
    return group.set_option(IPPROTO_IPV6, is_member ? IPV6_JOIN_GROUP : IPV6_LEAVE_GROUP,
                            ipv6_mreq{std::bit_cast<in6_addr>(one.address), interface.index});
  };
  return std::ranges::count_if(groups_, set) != 0;
}

bool UdpSockets::multicast_through(const Interface& interface) const {
  return is_v6()
             ? metatraffic.set_option(IPPROTO_IPV6, IPV6_MULTICAST_IF, interface.index)
             : metatraffic.set_option(IPPROTO_IP, IP_MULTICAST_IF, on_interface(groups_.front(), interface));
}

void UdpSockets::use_interfaces() {
  for (const Interface& interface : std::exchange(joined_, {})) set_membership(interface, false);
  addresses_.metatraffic.clear();
  addresses_.user.clear();
  link_ = 0;
  for (const Interface& interface : choose_interfaces(available_, settings_.interfaces)) {
    addresses_.metatraffic.push_back(interface.address.at_port(metatraffic.port()));
    addresses_.user.push_back(interface.address.at_port(addresses_.own.port));
    if (link_ == 0 && interface.is_link_local()) link_ = interface.index;
    // An emulator or a sandbox may let us join a group but not send to it.
    if (group.is_open() && interface.has_multicast && multicast_through(interface) &&
        set_membership(interface, true))
      joined_.push_back(interface);
  }

  std::vector<Locator>& audience = addresses_.audience = peers_;
  if (joined_.empty()) {
    // All that came before us, however many: any two participants of this host then meet.
    Ports{settings_.domain}.add_probes(
        audience, addresses_.own, std::max<std::size_t>(settings_.probed_participants, addresses_.index));
  } else {
    audience.insert(audience.end(), groups_.begin(), groups_.end());
  }
  std::ranges::sort(audience);
  audience.erase(std::unique(audience.begin(), audience.end()), audience.end());
}

// Even with the same addresses it is news if it is about an interface of ours: that may just have got its
// carrier, or its address have become usable.
bool UdpSockets::refresh() {
  struct {
    nlmsghdr header;
    ifinfomsg link;  // an address's message has the index in the same place
  } event{};
  bool is_about_ours = false;
  while (::recv(changes.handle(), &event, sizeof event, MSG_DONTWAIT) > 0) {
    const auto index = static_cast<unsigned>(event.link.ifi_index);
    is_about_ours = is_about_ours || std::ranges::count(available_, index, &Interface::index) != 0;
  }
  try {
    std::vector<Interface> interfaces = list_interfaces(settings_.kind);
    if (interfaces == available_) return is_about_ours;
    available_ = std::move(interfaces);
  } catch (const std::system_error&) {
    return false;  // out of descriptors or memory: the last list serves until the next change
  }
  use_interfaces();
  return true;
}

std::error_code UdpSockets::send(const Locator& to, const rtps::Datagram& datagram) const {
  if (to.is_udp_unicast()) return metatraffic.send(to, link_, datagram);
  // An interface without a cable is no failure while another one works.
  std::error_code error;
  bool sent = false;
  for (const Interface& interface : joined_) {
    error = multicast_through(interface) ? metatraffic.send(to, interface.index, datagram)
                                         : std::error_code{errno, std::generic_category()};
    sent = sent || !error;
  }
  return sent ? std::error_code{} : error;
}

}  // namespace wirecall::transport
