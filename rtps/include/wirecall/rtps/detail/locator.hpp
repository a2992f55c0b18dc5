#pragma once

#include <algorithm>
#include <array>
#include <compare>
#include <cstdint>
#include <string>

namespace wirecall::rtps {

using Ipv4Address = std::array<std::uint8_t, 4>;

/// Where datagrams can be sent (RTPS 9.3.2).
struct Locator {
  enum class Kind : std::int32_t { invalid = -1, udp_v4 = 1 };

  Kind kind = Kind::invalid;
  std::uint32_t port = 0;
  std::array<std::uint8_t, 16> address{};

  static constexpr Locator udp_v4(Ipv4Address ip, std::uint32_t port) {
    Locator locator{Kind::udp_v4, port};
    std::copy(ip.begin(), ip.end(), locator.address.end() - 4);
    return locator;
  }

  constexpr Ipv4Address ipv4() const { return {address[12], address[13], address[14], address[15]}; }
  constexpr bool is_loopback() const { return address[12] == 127; }

  /// Whether this is one UDPv4 socket, rather than a group, a wildcard or another transport's address.
  constexpr bool is_udp_unicast() const {
    return kind == Kind::udp_v4 && port != 0 && port <= 0xffff && address[12] != 0 && address[12] < 224;
  }

  friend constexpr auto operator<=>(const Locator&, const Locator&) = default;
};

std::string to_string(const Locator& locator);

}  // namespace wirecall::rtps
