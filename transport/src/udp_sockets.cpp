#include "udp_sockets.hpp"

#include <bit>

#include <asio/ip/multicast.hpp>

#include <wirecall/rtps/detail/log.hpp>
#include <wirecall/transport/detail/ports.hpp>

namespace wirecall::transport {
namespace {

using asio::ip::address_v4;
using asio::ip::udp;

constexpr rtps::Ipv4Address this_host{127, 0, 0, 1};

void open(UdpSockets::Socket& socket) {
  // The kernel grants what net.core.rmem_max and wmem_max allow; the send window fits their defaults.
  constexpr int wanted_buffer = 4 << 20;
  const int handle = ::socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0);
  if (handle < 0) throw std::system_error{errno, std::generic_category(), "cannot open a UDP socket"};
  socket.assign(udp::v4(), handle);
  socket.set_option(udp::socket::receive_buffer_size{wanted_buffer});
  socket.set_option(udp::socket::send_buffer_size{wanted_buffer});
}

bool try_bind(UdpSockets::Socket& socket, const address_v4& address, std::uint32_t port) {
  if (!socket.is_open()) open(socket);
  std::error_code error;
  error = socket.bind({address, static_cast<std::uint16_t>(port)}, error);
  if (error && error != asio::error::address_in_use) {
    throw std::system_error{error, "cannot bind UDP port " + std::to_string(port)};
  }
  return !error;
}

}  // namespace

UdpSockets::UdpSockets(asio::io_context& io, const UdpSettings& settings)
    : metatraffic{io}, user{io}, group{io}, available_{list_interfaces()} {
  const std::vector<Interface> chosen = choose_interfaces(available_, settings.interfaces);
  const bool loopback_only = std::ranges::all_of(chosen, &Interface::is_loopback);
  const Ports ports{settings.domain};
  std::vector<Locator>& audience = addresses_.audience;

  for (const std::string& name : settings.peers) {
    const Locator peer = resolve_peer(name);
    if (loopback_only && !peer.is_loopback() && !settings.interfaces.empty()) {
      throw SettingError{
          SettingError::Setting::peers,
          rtps::quote(name) + " cannot be reached through loopback, the only interface chosen"};
    }
    if (peer.port != 0) {
      audience.push_back(peer);
    } else {
      ports.add_probes(audience, peer.ipv4(), settings.probed_participants);
    }
  }

  addresses_.index = bind_unicast(settings.domain, loopback_only);
  for (const Interface& interface : chosen) {
    addresses_.metatraffic.push_back(Locator::udp_v4(interface.address, metatraffic.local_endpoint().port()));
    addresses_.user.push_back(Locator::udp_v4(interface.address, user.local_endpoint().port()));
  }

  if (settings.multicast) join_group(ports.discovery_group(), chosen);
  if (group.is_open()) {
    audience.push_back(ports.discovery_group());
  } else {
    // All that came before us, however many: any two participants of this host then meet.
    ports.add_probes(audience, this_host,
                     std::max<std::size_t>(settings.probed_participants, addresses_.index));
  }
  std::ranges::sort(audience);
  audience.erase(std::unique(audience.begin(), audience.end()), audience.end());
}

std::uint32_t UdpSockets::bind_unicast(std::uint32_t domain, bool loopback_only) {
  // Otherwise every address: Fast DDS 2 sends to 127.0.0.1 whatever a participant of its host announces.
  const address_v4 address = loopback_only ? address_v4{this_host} : address_v4::any();
  const Ports ports{domain};
  for (std::uint32_t index = 0; index < ports.index_count(); ++index) {
    if (!try_bind(metatraffic, address, ports.metatraffic(index))) continue;
    if (try_bind(user, address, ports.user(index))) return index;
    metatraffic.close();
  }
  // Nobody can probe for these ports, but multicast and our own probes still make us known.
  if (!try_bind(metatraffic, address, 0) || !try_bind(user, address, 0)) {
    throw std::system_error{std::make_error_code(std::errc::address_in_use), "no UDP port is free"};
  }
  return ports.index_count();
}

void UdpSockets::join_group(const Locator& locator, const std::vector<Interface>& interfaces) {
  const address_v4 address{locator.ipv4()};
  open(group);
  group.set_option(udp::socket::reuse_address{true});
  // Linux would otherwise deliver what other sockets have joined on interfaces that we did not choose.
  const int off = 0;
  ::setsockopt(group.native_handle(), IPPROTO_IP, IP_MULTICAST_ALL, &off, sizeof off);

  if (try_bind(group, address, locator.port)) {
    for (const Interface& interface : interfaces) {
      if (!interface.has_multicast) continue;
      std::error_code error;
      error =
          group.set_option(asio::ip::multicast::join_group{address, address_v4{interface.address}}, error);
      if (!error) multicast_interfaces_.push_back(interface.address);
    }
  }
  if (multicast_interfaces_.empty()) group.close();
}

std::size_t UdpSockets::max_datagram_size(const Locator& to) const {
  return transport::max_datagram_size(available_, to.ipv4());
}

std::error_code UdpSockets::send(const Locator& to, cdr::Bytes datagram) {
  if (to.is_udp_unicast()) return send_once(to, datagram);
  // An interface without a cable is no failure while another one works.
  std::error_code error;
  bool sent = false;
  for (const rtps::Ipv4Address& interface : multicast_interfaces_) {
    error = metatraffic.set_option(asio::ip::multicast::outbound_interface{address_v4{interface}}, error);
    if (!error) error = send_once(to, datagram);
    sent = sent || !error;
  }
  return sent ? std::error_code{} : error;
}

// Not through Asio, whose synchronous send waits for room.
std::error_code UdpSockets::send_once(const Locator& to, cdr::Bytes datagram) {
  const sockaddr_in address{.sin_family = AF_INET,
                            .sin_port = htons(static_cast<std::uint16_t>(to.port)),
                            .sin_addr = std::bit_cast<in_addr>(to.ipv4())};
  const auto sent = ::sendto(metatraffic.native_handle(), datagram.data(), datagram.size(), MSG_DONTWAIT,
                             reinterpret_cast<const sockaddr*>(&address), sizeof address);
  return sent < 0 ? std::error_code{errno, std::generic_category()} : std::error_code{};
}

std::optional<ReceiveBuffer::Datagram> ReceiveBuffer::receive(int socket) {
  sockaddr_in source{};
  socklen_t length = sizeof source;
  const auto size =
      ::recvfrom(socket, memory_.data(), memory_.size(), 0, reinterpret_cast<sockaddr*>(&source), &length);
  if (size < 0) return std::nullopt;
  return Datagram{memory_.bytes().first(static_cast<std::size_t>(size)),
                  Locator::udp_v4(std::bit_cast<rtps::Ipv4Address>(source.sin_addr), ntohs(source.sin_port))};
}

}  // namespace wirecall::transport
