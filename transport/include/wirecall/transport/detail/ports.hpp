#pragma once

#include <algorithm>
#include <vector>

#include <wirecall/rtps/detail/locator.hpp>

namespace wirecall::transport {

/// The standard port mapping of one domain (RTPS 9.6.1.1).
struct Ports {
  /// Above it the ports no longer fit in 16 bits.
  static constexpr std::uint32_t max_domain = 232;

  std::uint32_t domain = 0;

  constexpr std::uint32_t base() const { return 7400 + 250 * domain; }
  constexpr rtps::Locator discovery_group() const { return rtps::Locator::udp_v4({239, 255, 0, 1}, base()); }
  /// The standard names no group for IPv6. Cyclone's is of the scope 0x02, and Fast DDS's of 0x1e.
  constexpr rtps::Locator discovery_group_v6(std::uint8_t scope) const {
    return {rtps::Locator::Kind::udp_v6,
            base(),
            {0xff, scope, 0, 0, 0, 0, 0, 0, 0, 0, 0xff, 0xff, 239, 255, 0, 1}};
  }
  constexpr std::uint32_t metatraffic(std::uint32_t index) const { return base() + 10 + 2 * index; }
  constexpr std::uint32_t user(std::uint32_t index) const { return metatraffic(index) + 1; }

  /// How many participants of one host fit below the next domain's ports.
  constexpr std::uint32_t index_count() const { return std::min(120U, (0x10000 - metatraffic(0)) / 2); }

  /// Adds the discovery ports of a host's first `count` participants.
  void add_probes(std::vector<rtps::Locator>& audience, const rtps::Locator& host, std::size_t count) const {
    for (std::uint32_t index = 0; index < std::min<std::size_t>(count, index_count()); ++index) {
      audience.push_back(host.at_port(metatraffic(index)));
    }
  }
};

}  // namespace wirecall::transport
