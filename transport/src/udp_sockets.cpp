#include "udp_sockets.hpp"

#include <linux/rtnetlink.h>
#include <netinet/in.h>

#include <wirecall/rtps/detail/log.hpp>
#include <wirecall/rtps/limits.hpp>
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

}  // namespace

// The watch starts before the interfaces are listed, so that no change falls between.
UdpSockets::UdpSockets(const UdpSettings& settings)
    : changes{watch_interfaces(settings.kind == Locator::Kind::udp_v6)},
      settings_{settings},
      available_{list_interfaces(settings.kind)} {
  constexpr std::size_t most_probers = 32;
  check_interfaces(available_, settings.interfaces);
  const std::vector<Interface> chosen = choose_interfaces(available_, settings.interfaces);
  const bool loopback_only =
      !settings.interfaces.empty() && std::ranges::all_of(chosen, &Interface::is_loopback);
  if (loopback_only) changes = {};
  if (!loopback_only) spare_ = open();

  for (const std::string& name : settings.peers) {
    const Locator peer = resolve_peer(name, settings.kind);
    if (loopback_only && !peer.is_loopback()) {
      throw SettingError{
          SettingError::Setting::peers,
          rtps::quote(name) + " cannot be reached through loopback, the only interface chosen"};
    }
    if (!peer.is_loopback() && std::ranges::count(probed_hosts_, peer.at_port(0)) == 0) {
      probed_hosts_.push_back(peer.at_port(0));
      if (probers_.size() < most_probers) probers_.push_back(open());
    }
    if (peer.port != 0) {
      peers_.push_back(peer);
    } else {
      Ports{settings.domain}.add_probes(peers_, peer, settings.probed_participants);
    }
  }

  addresses_.index = bind_unicast(loopback_only);
  addresses_.own = Locator::loopback(settings.kind).at_port(user.port());
  addresses_.receive_buffer = user.buffer_size(SO_RCVBUF);
  send_buffer_ = metatraffic.buffer_size(SO_SNDBUF);
  if (settings.multicast && (!loopback_only || chosen.front().has_multicast)) group = {open(), settings};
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

void UdpSockets::use_interfaces() {
  chosen_ = choose_interfaces(available_, settings_.interfaces);
  addresses_.metatraffic.clear();
  addresses_.user.clear();
  link_ = 0;
  for (const Interface& interface : chosen_) {
    addresses_.metatraffic.push_back(interface.address.at_port(metatraffic.port()));
    addresses_.user.push_back(interface.address.at_port(addresses_.own.port));
    if (link_ == 0 && interface.is_link_local()) link_ = interface.index;
  }
  addresses_.problems = group.join(chosen_, metatraffic);

  std::vector<Locator>& audience = addresses_.audience = peers_;
  if (group.joined().empty() || !addresses_.problems.empty()) {
    // All that came before us, however many: any two participants of this host then meet.
    Ports{settings_.domain}.add_probes(
        audience, addresses_.own, std::max<std::size_t>(settings_.probed_participants, addresses_.index));
  }
  if (!group.joined().empty())
    audience.insert(audience.end(), group.locators().begin(), group.locators().end());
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

std::vector<rtps::Outlet> UdpSockets::outlets(const Locator& to) const {
  if (chosen_.size() == 1) return {rtps::Outlet{}};
  if (!to.is_udp_unicast()) {
    std::vector<rtps::Outlet> each;
    for (const Interface& interface : group.joined()) {
      rtps::Outlet& outlet = each.emplace_back(rtps::Outlet{interface.index});
      for (const Interface& it : chosen_) {
        if (it.index == interface.index) outlet.addresses.push_back(it.address);
      }
    }
    return each;
  }
  // The routing table knows best, since the peer may be beyond a router, and subnets may overlap.
  const std::optional<Locator> source = spare_.source_address_for(to, link_);
  if (std::ranges::count(chosen_, source, &Interface::address) == 0) return {rtps::Outlet{}};
  return {rtps::Outlet{.addresses = {*source}}};
}

std::size_t UdpSockets::room_for(const Locator& to, rtps::Load load) const {
  // Enough to keep a gigabit interface busy from one look to the next. More would only delay other traffic.
  constexpr std::size_t longest_queue = std::size_t{192} << 10;
  if (to.is_loopback() || std::ranges::count(available_, to.at_port(0), &Interface::address) != 0)
    return ~std::size_t{0};
  // The last quarter is kept for acknowledgements and discovery.
  std::size_t limit = std::size_t{send_buffer_} / 4 * 3;
  if (load == rtps::Load::unbounded) limit = std::min(limit / 2, longest_queue);
  // The kernel's overhead may take half.
  return (limit - std::min<std::size_t>(limit, metatraffic.unsent_bytes())) / 2;
}

const Socket& UdpSockets::prober_for(const Locator& to) const {
  const auto host = std::ranges::find(probed_hosts_, to.at_port(0));
  if (host == probed_hosts_.end()) return metatraffic;
  return probers_[static_cast<std::size_t>(host - probed_hosts_.begin()) % probers_.size()];
}

std::error_code UdpSockets::send(const Locator& to, const rtps::Datagram& datagram) {
  if (!to.is_udp_unicast()) return group.send(metatraffic, to, datagram);
  if (detail::moves_bulk && datagram.is_batched && datagram.size() <= SendBatch::largest_datagram) {
    const std::error_code error = batch_.has_room_for(datagram.size()) ? std::error_code{} : end_batch();
    batch_to_ = to;
    batch_.add(datagram);
    return error;
  }
  if (detail::moves_bulk && !batch_.empty())
    std::ignore = end_batch();  // its failure would be this datagram's too
  if (!datagram.is_probe) return metatraffic.send(to, link_, datagram, &spare_);
  const std::error_code error = prober_for(to).send(to, link_, datagram);
  // The earlier probes of a host that is switched off are still waiting for it.
  return error == std::errc::resource_unavailable_try_again ? std::error_code{} : error;
}

std::error_code UdpSockets::end_batch() {
  return detail::moves_bulk && !batch_.empty() ? batch_.send(metatraffic, batch_to_, link_)
                                               : std::error_code{};
}

void UdpSockets::close() {
  for (Socket* socket : {&user, &metatraffic, &changes, &spare_}) *socket = {};
  probers_.clear();
  probed_hosts_.clear();
  group = {};
}

}  // namespace wirecall::transport
