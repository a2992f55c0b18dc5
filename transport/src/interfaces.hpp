#pragma once

#include <string>
#include <vector>

#include <wirecall/rtps/detail/locator.hpp>

namespace wirecall::transport {

/// One IPv4 address of a network interface that is up.
struct Interface {
  std::string name;
  rtps::Ipv4Address address{};
  rtps::Ipv4Address netmask{};
  std::size_t mtu = 0;
  bool is_loopback = false;
  bool has_multicast = false;
};

std::vector<Interface> list_interfaces();

/// Those of `available` that `wanted` names, by name or address, in that order. With none named, all but
/// loopback, or loopback if there is no other.
std::vector<Interface> choose_interfaces(const std::vector<Interface>& available,
                                         const std::vector<std::string>& wanted);

/// The largest UDP payload that reaches `to` without IP fragmentation on the first hop.
std::size_t max_datagram_size(const std::vector<Interface>& available, const rtps::Ipv4Address& to);

/// "host" or "host:port" as a locator, whose port is 0 if none is given.
rtps::Locator resolve_peer(const std::string& peer);

}  // namespace wirecall::transport
