#include "interfaces.hpp"

#include <arpa/inet.h>
#include <ifaddrs.h>
#include <net/if.h>
#include <netdb.h>
#include <sys/ioctl.h>

#include <charconv>

#include <fmt/core.h>

#include <wirecall/rtps/detail/log.hpp>
#include <wirecall/transport/detail/udp.hpp>

#include "socket.hpp"

namespace wirecall::transport {
namespace {

using Kind = Locator::Kind;
using Setting = SettingError::Setting;

constexpr std::size_t ethernet_mtu = 1500;

std::optional<Locator> parse_address(const std::string& text) {
  Locator locator{Kind::udp_v4};
  if (::inet_pton(AF_INET, text.c_str(), &locator.address[12]) == 1) return locator;
  locator.kind = Kind::udp_v6;
  if (::inet_pton(AF_INET6, text.c_str(), locator.address.data()) == 1) return locator;
  return std::nullopt;
}

std::size_t mtu_of(const char* name, const Socket& any) {
  ifreq request{};
  std::string_view{name}.copy(request.ifr_name, IFNAMSIZ - 1);
  return ::ioctl(any.handle(), SIOCGIFMTU, &request) == 0 ? static_cast<std::size_t>(request.ifr_mtu)
                                                          : ethernet_mtu;
}

bool is_on_link(const Interface& interface, const Locator& other) {
  for (std::size_t i = 0; i < other.address.size(); ++i) {
    if (((other.address[i] ^ interface.address.address[i]) & interface.netmask.address[i]) != 0) return false;
  }
  return true;
}

bool is_named(const Interface& interface, const std::string& name) {
  return interface.name == name || interface.address == parse_address(name);
}

[[noreturn]] void refuse_peer(const std::string& peer, std::string_view why) {
  throw SettingError{Setting::peers, fmt::format("{} {}; write a host name or an address, as in '192.0.2.7', "
                                                 "'192.0.2.7:7410' or '[2001:db8::7]:7410'",
                                                 rtps::quote(peer), why)};
}

Locator resolve_host(const std::string& peer, const std::string& host, Kind kind) {
  if (const auto address = parse_address(host)) {
    if (address->kind == kind) return *address;
    throw SettingError{Setting::peers,
                       fmt::format("{} is of the other IP version; {} WIRECALL_IPV6=1", rtps::quote(peer),
                                   kind == Kind::udp_v4 ? "set" : "do not set")};
  }
  // The resolver would read "10.1" as 10.0.0.1, and would send a mistyped address to the name server.
  const auto is_name_part = [](unsigned char c) {
    return std::isalnum(c) != 0 || c == '-' || c == '.' || c == '_';
  };
  if (host.find_first_not_of("0123456789.") == std::string::npos || !std::ranges::all_of(host, is_name_part))
    refuse_peer(peer, "is not an address");

  const addrinfo hints{.ai_family = family_of(kind), .ai_socktype = SOCK_DGRAM};
  addrinfo* found = nullptr;
  if (const int error = ::getaddrinfo(host.c_str(), nullptr, &hints, &found); error != 0)
    refuse_peer(peer, fmt::format("cannot be resolved ({})", ::gai_strerror(error)));
  const Locator address = locator_of(found->ai_addr);
  ::freeaddrinfo(found);
  return address;
}

}  // namespace

bool Interface::is_link_local() const {
  return address.kind == Kind::udp_v6 && address.address[0] == 0xfe && (address.address[1] & 0xc0) == 0x80;
}

std::vector<Interface> list_interfaces(Kind kind) {
  const Socket any{family_of(kind), 0};
  ifaddrs* first = nullptr;
  if (::getifaddrs(&first) != 0) {
    throw std::system_error{errno, std::generic_category(), "cannot list the network interfaces"};
  }
  const std::unique_ptr<ifaddrs, decltype(&::freeifaddrs)> owner{first, &::freeifaddrs};

  std::vector<Interface> all;
  for (const ifaddrs* it = first; it != nullptr; it = it->ifa_next) {
    if (it->ifa_addr == nullptr || it->ifa_addr->sa_family != family_of(kind) ||
        (it->ifa_flags & IFF_UP) == 0)
      continue;
    const bool is_loopback = (it->ifa_flags & IFF_LOOPBACK) != 0;
    // Linux routes no IPv6 multicast through loopback, whatever its flags say.
    const bool has_multicast = (it->ifa_flags & IFF_MULTICAST) != 0 && (kind == Kind::udp_v4 || !is_loopback);
    all.push_back({it->ifa_name, locator_of(it->ifa_addr), locator_of(it->ifa_netmask),
                   mtu_of(it->ifa_name, any), is_loopback, has_multicast, ::if_nametoindex(it->ifa_name)});
  }
  std::vector<Interface> interfaces;
  std::ranges::copy_if(all, std::back_inserter(interfaces), [&](const Interface& it) {
    return !it.is_link_local() || std::ranges::count(all, it.index, &Interface::index) == 1;
  });
  return interfaces;
}

void check_interfaces(const std::vector<Interface>& available, const std::vector<std::string>& wanted) {
  // Local endpoints reach each other through it, and waiting threads are woken through it.
  if (std::ranges::none_of(available, &Interface::is_loopback)) {
    throw std::system_error{std::make_error_code(std::errc::network_down),
                            "the loopback interface is needed; bring it up with 'ip link set lo up'"};
  }
  for (const std::string& name : wanted) {
    if (std::ranges::any_of(available, [&](const Interface& it) { return is_named(it, name); })) continue;
    std::string known;
    for (const Interface& it : available)
      known += fmt::format(" {} ({})", rtps::quote(it.name), to_string(it.address));
    throw SettingError{
        Setting::interfaces,
        fmt::format("{} is not an IPv{} interface that is up (see WIRECALL_IPV6); choose from{}",
                    rtps::quote(name), available.front().address.kind == Kind::udp_v6 ? 6 : 4, known)};
  }
}

std::vector<Interface> choose_interfaces(const std::vector<Interface>& available,
                                         const std::vector<std::string>& wanted) {
  std::vector<Interface> chosen;
  for (const std::string& name : wanted) {
    for (const Interface& it : available) {
      if (is_named(it, name) && std::ranges::count(chosen, it.address, &Interface::address) == 0)
        chosen.push_back(it);
    }
  }
  if (wanted.empty())
    std::ranges::remove_copy_if(available, std::back_inserter(chosen), &Interface::is_loopback);
  if (chosen.empty()) std::ranges::copy_if(available, std::back_inserter(chosen), &Interface::is_loopback);
  return chosen;
}

std::size_t max_datagram_size(const std::vector<Interface>& available, const Locator& to) {
  const std::size_t ip_and_udp_headers = to.kind == Kind::udp_v6 ? 48 : 28;
  constexpr std::size_t least_mtu = 576;           // RFC 791
  constexpr std::size_t largest_datagram = 65500;  // what Fast DDS can receive

  // The kernel routes this host's own addresses through loopback.
  const bool is_local =
      to.is_loopback() || std::ranges::count(available, to.at_port(0), &Interface::address) != 0;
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

Locator resolve_peer(const std::string& peer, Kind kind) {
  // An IPv6 address has colons of its own, so it has a port only if it is in brackets.
  std::size_t colon = std::ranges::count(peer, ':') > 1 ? peer.find("]:") : peer.find(':');
  if (colon != std::string::npos && peer[colon] == ']') ++colon;
  std::string host = peer.substr(0, colon);
  if (host.starts_with('[') && host.ends_with(']')) host = host.substr(1, host.size() - 2);

  std::uint16_t port = 0;
  const char* end = peer.data() + peer.size();
  if (colon != std::string::npos &&
      (std::from_chars(peer.data() + colon + 1, end, port).ptr != end || port == 0))
    refuse_peer(peer, "has no port from 1 to 65535 after its colon");

  const Locator address = resolve_host(peer, host, kind);
  if (!address.at_port(1).is_udp_unicast()) refuse_peer(peer, "is not the address of one host");
  return address.at_port(port);
}

}  // namespace wirecall::transport
