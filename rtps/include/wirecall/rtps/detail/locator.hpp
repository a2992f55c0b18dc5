#pragma once

#include <algorithm>
#include <array>
#include <compare>
#include <cstdint>
#include <string>
#include <vector>

namespace wirecall::rtps {

using Ipv4Address = std::array<std::uint8_t, 4>;

using Ipv6Address = std::array<std::uint8_t, 16>;

/// Where datagrams can be sent (RTPS 9.3.2).
struct Locator {
  enum class Kind : std::int32_t { invalid = -1, udp_v4 = 1, udp_v6 = 2 };

  Kind kind = Kind::invalid;
  std::uint32_t port = 0;
  Ipv6Address address{};

  static constexpr Locator udp_v4(Ipv4Address ip, std::uint32_t port) {
    Locator locator{Kind::udp_v4, port};
    std::copy(ip.begin(), ip.end(), locator.address.end() - 4);
    return locator;
  }

  static constexpr Locator loopback(Kind kind) {
    if (kind == Kind::udp_v4) return udp_v4({127, 0, 0, 1}, 0);
    return {kind, 0, {0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1}};
  }

  constexpr Locator at_port(std::uint32_t other) const { return {kind, other, address}; }
  constexpr Ipv4Address ipv4() const { return {address[12], address[13], address[14], address[15]}; }

  constexpr bool is_loopback() const {
    return kind == Kind::udp_v4 ? address[12] == 127 : address == loopback(kind).address;
  }

  /// Whether this is one UDP socket, rather than a group, a wildcard or another transport's address.
  constexpr bool is_udp_unicast() const {
    if (port == 0 || port > 0xffff) return false;
    if (kind == Kind::udp_v6) return address[0] != 0xff && (address[0] != 0 || is_loopback());
    return kind == Kind::udp_v4 && address[12] != 0 && address[12] < 224;
  }

  friend constexpr auto operator<=>(const Locator&, const Locator&) = default;
};

/// A way by which datagrams leave this host.
struct Outlet {
  /// As `Datagram::interface`.
  unsigned interface = 0;
  /// Our addresses that face those who are reached this way, without ports. Empty if any will do.
  std::vector<Locator> addresses{};
};

/// "192.0.2.7:7410" or "[2001:db8::7]:7410", and the bare address if the port is 0.
std::string to_string(const Locator& locator);

}  // namespace wirecall::rtps
