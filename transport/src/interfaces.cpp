#include "interfaces.hpp"

#include <arpa/inet.h>
#include <ifaddrs.h>
#include <net/if.h>
#include <netdb.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <bit>
#include <charconv>
#include <cstring>

#include <fmt/core.h>

#include <wirecall/rtps/detail/log.hpp>
#include <wirecall/transport/detail/udp.hpp>

namespace wirecall::transport {
namespace {

using Setting = SettingError::Setting;

constexpr std::size_t ethernet_mtu = 1500;

rtps::Ipv4Address address_of(const sockaddr* address) {
  sockaddr_in ipv4{};
  std::memcpy(&ipv4, address, sizeof ipv4);
  return std::bit_cast<rtps::Ipv4Address>(ipv4.sin_addr);
}

std::string to_string(const rtps::Ipv4Address& ip) {
  return fmt::format("{}.{}.{}.{}", ip[0], ip[1], ip[2], ip[3]);
}

std::size_t mtu_of(const std::string& name) {
  ifreq request{};
  name.copy(request.ifr_name, IFNAMSIZ - 1);
  const int socket = ::socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0);
  if (socket < 0) throw std::system_error{errno, std::generic_category(), "cannot open a UDP socket"};
  const bool known = ::ioctl(socket, SIOCGIFMTU, &request) == 0;
  ::close(socket);
  return known ? static_cast<std::size_t>(request.ifr_mtu) : ethernet_mtu;
}

bool is_on_link(const Interface& interface, const rtps::Ipv4Address& address) {
  const auto bits = [](const rtps::Ipv4Address& ip) { return std::bit_cast<std::uint32_t>(ip); };
  return ((bits(address) ^ bits(interface.address)) & bits(interface.netmask)) == 0;
}

}  // namespace

std::vector<Interface> list_interfaces() {
  ifaddrs* first = nullptr;
  if (::getifaddrs(&first) != 0) {
    throw std::system_error{errno, std::generic_category(), "cannot list the network interfaces"};
  }
  const std::unique_ptr<ifaddrs, decltype(&::freeifaddrs)> owner{first, &::freeifaddrs};

  std::vector<Interface> interfaces;
  for (const ifaddrs* it = first; it != nullptr; it = it->ifa_next) {
    if (it->ifa_addr == nullptr || it->ifa_addr->sa_family != AF_INET || (it->ifa_flags & IFF_UP) == 0)
      continue;
    interfaces.push_back({it->ifa_name, address_of(it->ifa_addr), address_of(it->ifa_netmask),
                          mtu_of(it->ifa_name), (it->ifa_flags & IFF_LOOPBACK) != 0,
                          (it->ifa_flags & IFF_MULTICAST) != 0});
  }
  return interfaces;
}

std::vector<Interface> choose_interfaces(const std::vector<Interface>& available,
                                         const std::vector<std::string>& wanted) {
  // Local endpoints reach each other through it, and waiting threads are woken through it.
  if (std::ranges::none_of(available, &Interface::is_loopback)) {
    throw std::system_error{std::make_error_code(std::errc::network_down),
                            "the loopback interface is needed; bring it up with 'ip link set lo up'"};
  }

  std::vector<Interface> chosen;
  for (const std::string& name : wanted) {
    const auto is_named = [&](const Interface& it) {
      return it.name == name || to_string(it.address) == name;
    };
    if (std::ranges::none_of(available, is_named)) {
      std::string known;
      for (const Interface& it : available)
        known += fmt::format(" {} ({})", rtps::quote(it.name), to_string(it.address));
      throw SettingError{
          Setting::interfaces,
          fmt::format("{} is not an IPv4 interface that is up; choose from{}", rtps::quote(name), known)};
    }
    for (const Interface& it : available) {
      if (is_named(it) && std::ranges::count(chosen, it.address, &Interface::address) == 0)
        chosen.push_back(it);
    }
  }
  if (chosen.empty())
    std::ranges::remove_copy_if(available, std::back_inserter(chosen), &Interface::is_loopback);
  return chosen.empty() ? available : chosen;
}

std::size_t max_datagram_size(const std::vector<Interface>& available, const rtps::Ipv4Address& to) {
  constexpr std::size_t ip_and_udp_headers = 28;
  constexpr std::size_t least_mtu = 576;           // RFC 791
  constexpr std::size_t largest_datagram = 65500;  // what Fast DDS can receive

  // The kernel routes this host's own addresses through loopback.
  const bool is_local = to[0] == 127 || std::ranges::count(available, to, &Interface::address) != 0;
  const auto direct = std::ranges::find_if(
      available, [&](const Interface& it) { return is_local ? it.is_loopback : is_on_link(it, to); });
  std::size_t mtu = ethernet_mtu;
  if (direct != available.end()) {
    mtu = direct->mtu;
  } else {
    for (const Interface& it : available) mtu = std::min(mtu, it.mtu);
  }
  return std::min(std::max(mtu, least_mtu) - ip_and_udp_headers, largest_datagram);
}

rtps::Locator resolve_peer(const std::string& peer) {
  const auto refuse = [&](std::string_view why) {
    return SettingError{Setting::peers, fmt::format("{} {}; write a host name or IPv4 address, as in "
                                                    "'192.0.2.7' or '192.0.2.7:7410'",
                                                    rtps::quote(peer), why)};
  };

  const std::size_t colon = peer.find(':');
  const std::string host = peer.substr(0, colon);
  std::uint16_t port = 0;
  if (colon != std::string::npos) {
    const char* end = peer.data() + peer.size();
    if (std::from_chars(peer.data() + colon + 1, end, port).ptr != end || port == 0) {
      throw refuse("has no port from 1 to 65535 after its colon");
    }
  }

  rtps::Ipv4Address address{};
  if (::inet_pton(AF_INET, host.c_str(), address.data()) != 1) {
    // The resolver would read "10.1" as 10.0.0.1, and would send a mistyped address to the name server.
    const auto is_name_part = [](unsigned char c) {
      return std::isalnum(c) != 0 || c == '-' || c == '.' || c == '_';
    };
    if (host.find_first_not_of("0123456789.") == std::string::npos ||
        !std::ranges::all_of(host, is_name_part)) {
      throw refuse("is not an address");
    }
    const addrinfo hints{.ai_family = AF_INET, .ai_socktype = SOCK_DGRAM};
    addrinfo* found = nullptr;
    if (const int error = ::getaddrinfo(host.c_str(), nullptr, &hints, &found); error != 0) {
      throw refuse(fmt::format("cannot be resolved ({})", ::gai_strerror(error)));
    }
    address = address_of(found->ai_addr);
    ::freeaddrinfo(found);
  }
  if (!rtps::Locator::udp_v4(address, 1).is_udp_unicast()) throw refuse("is not the address of one host");
  return rtps::Locator::udp_v4(address, port);
}

}  // namespace wirecall::transport
