#pragma once

#include <string>
#include <vector>

#include <wirecall/rtps/detail/locator.hpp>

namespace wirecall::transport {

/// One address of a network interface that is up.
struct Interface {
  std::string name;
  rtps::Locator address;
  rtps::Locator netmask;
  std::size_t mtu = 0;
  bool is_loopback = false;
  bool has_multicast = false;
  unsigned index = 0;

  bool is_link_local() const;
  friend bool operator==(const Interface&, const Interface&) = default;
};

/// Those of one IP version. A link-local IPv6 address is listed only if its interface has no other.
std::vector<Interface> list_interfaces(rtps::Locator::Kind kind);

/// Throws unless loopback and each of `wanted` is available.
void check_interfaces(const std::vector<Interface>& available, const std::vector<std::string>& wanted);

/// Those of `available` that `wanted` names, by name or address, in that order. With none named, all but
/// loopback. Loopback if that leaves none.
std::vector<Interface> choose_interfaces(const std::vector<Interface>& available,
                                         const std::vector<std::string>& wanted);

/// The largest UDP payload that reaches `to` without IP fragmentation on the first hop.
std::size_t max_datagram_size(const std::vector<Interface>& available, const rtps::Locator& to);

/// "host", "host:port" or "[IPv6 address]:port" as a locator, whose port is 0 if none is given.
rtps::Locator resolve_peer(const std::string& peer, rtps::Locator::Kind kind = rtps::Locator::Kind::udp_v4);

}  // namespace wirecall::transport
