#pragma once

#include <wirecall/transport/detail/udp.hpp>

#include "interfaces.hpp"
#include "socket.hpp"

namespace wirecall::transport {

/// A participant's part in its domain's discovery group: the socket that hears the group, and the interfaces
/// on which the group is joined.
class MulticastGroup {
 public:
  /// For a participant that does without multicast.
  MulticastGroup() = default;
  /// Binds `socket`. If another program has the port to itself, the group is joined nowhere.
  MulticastGroup(Socket socket, const UdpSettings& settings);

  /// Closed where there can be no multicast.
  const Socket& socket() const { return socket_; }
  /// IPv6 has two.
  const std::vector<Locator>& locators() const { return locators_; }
  /// One address of each interface.
  const std::vector<Interface>& joined() const { return joined_; }

  /// Joins on those interfaces and no others. Returns a warning for each failure.
  std::vector<std::string> join(const std::vector<Interface>& interfaces, const Socket& sender);
  std::error_code send(const Socket& sender, const Locator& to, const rtps::Datagram& datagram) const;

 private:
  bool is_v6() const { return locators_.front().kind == Locator::Kind::udp_v6; }
  void hear_all_memberships(bool all) const;
  bool set_membership(const Socket& holder, const Locator& group, const Interface& interface,
                      bool is_member) const;
  std::error_code join(const Locator& group, const Interface& interface);
  bool send_through(const Socket& sender, const Interface& interface) const;

  Socket socket_;
  std::vector<Locator> locators_;
  std::vector<Interface> joined_;
  /// They hold the memberships that `socket_` has no room for, and receive nothing themselves.
  std::vector<Socket> holders_;
};

}  // namespace wirecall::transport
