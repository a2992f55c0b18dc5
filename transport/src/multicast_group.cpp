#include "multicast_group.hpp"

#include <netinet/in.h>

#include <bit>

#include <wirecall/rtps/detail/log.hpp>
#include <wirecall/transport/detail/ports.hpp>

namespace wirecall::transport {
namespace {

ip_mreqn on_interface(const Locator& group, const Interface& interface) {
  return {std::bit_cast<in_addr>(group.ipv4()), std::bit_cast<in_addr>(interface.address.ipv4()),
          static_cast<int>(interface.index)};
}

std::error_code last_error() { return {errno, std::generic_category()}; }

}  // namespace

MulticastGroup::MulticastGroup(Socket socket, const UdpSettings& settings) : socket_{std::move(socket)} {
  const Ports ports{settings.domain};
  locators_ = {ports.discovery_group()};
  if (settings.kind == Locator::Kind::udp_v6)
    locators_ = {ports.discovery_group_v6(0x02), ports.discovery_group_v6(0x1e)};
  socket_.set_option(SOL_SOCKET, SO_REUSEADDR, 1);
  hear_all_memberships(false);
  if (!socket_.try_bind(is_v6() ? Locator{settings.kind, ports.base()} : locators_.front())) socket_ = {};
}

// With `all`, Linux also delivers what other sockets have joined, even on interfaces that we did not choose.
void MulticastGroup::hear_all_memberships(bool all) const {
  is_v6() ? socket_.set_option(IPPROTO_IPV6, IPV6_MULTICAST_ALL, int{all})
          : socket_.set_option(IPPROTO_IP, IP_MULTICAST_ALL, int{all});
}

bool MulticastGroup::set_membership(const Socket& holder, const Locator& group, const Interface& interface,
                                    bool is_member) const {
  if (!is_v6())
    return holder.set_option(IPPROTO_IP, is_member ? IP_ADD_MEMBERSHIP : IP_DROP_MEMBERSHIP,
                             on_interface(group, interface));
  return holder.set_option(IPPROTO_IPV6, is_member ? IPV6_JOIN_GROUP : IPV6_LEAVE_GROUP,
                           ipv6_mreq{std::bit_cast<in6_addr>(group.address), interface.index});
}

// Linux limits the memberships of one socket, by default to 20, but not the number of sockets.
std::error_code MulticastGroup::join(const Locator& group, const Interface& interface) try {
  if (set_membership(holders_.empty() ? socket_ : holders_.back(), group, interface, true)) return {};
  if (errno != ENOBUFS && errno != ENOMEM) return last_error();
  Socket holder{family_of(group.kind), 0};
  if (!set_membership(holder, group, interface, true)) return last_error();
  holders_.push_back(std::move(holder));
  return {};
} catch (const std::system_error& error) {
  return error.code();
}

bool MulticastGroup::send_through(const Socket& sender, const Interface& interface) const {
  return is_v6() ? sender.set_option(IPPROTO_IPV6, IPV6_MULTICAST_IF, interface.index)
                 : sender.set_option(IPPROTO_IP, IP_MULTICAST_IF, on_interface(locators_.front(), interface));
}

std::vector<std::string> MulticastGroup::join(const std::vector<Interface>& interfaces,
                                              const Socket& sender) {
  if (locators_.empty()) return {};
  if (!socket_.is_open()) {
    return {"there is no discovery by multicast, because another program has UDP port " +
            std::to_string(locators_.front().port) +
            "; choose another WIRECALL_DOMAIN, or set WIRECALL_PEERS"};
  }
  for (const Interface& interface : std::exchange(joined_, {})) {
    for (const Locator& group : locators_) set_membership(socket_, group, interface, false);
  }
  holders_.clear();

  std::vector<std::string> problems;
  for (const Interface& interface : interfaces) {
    if (!interface.has_multicast || std::ranges::count(joined_, interface.index, &Interface::index) != 0)
      continue;
    // An emulator or a sandbox may let us join a group but not send to it.
    if (!send_through(sender, interface)) continue;
    std::error_code error;
    for (const Locator& group : locators_) {
      if (!error) error = join(group, interface);
    }
    // Even so, others can hear us there, and they answer by unicast.
    joined_.push_back(interface);
    if (!error) continue;
    problems.push_back(
        "cannot listen for multicast discovery on the interface " + rtps::quote(interface.name) + ": " +
        error.message() +
        "; raise net.ipv4.igmp_max_memberships and net.core.optmem_max, or set WIRECALL_PEERS");
  }
  hear_all_memberships(!holders_.empty());
  return problems;
}

// An interface without a cable is no failure while another one is there to be tried.
std::error_code MulticastGroup::send(const Socket& sender, const Locator& to,
                                     const rtps::Datagram& datagram) const {
  std::error_code error;
  for (const Interface& interface : joined_) {
    if (datagram.interface != 0 && datagram.interface != interface.index) continue;
    error = send_through(sender, interface) ? sender.send(to, interface.index, datagram) : last_error();
  }
  return joined_.size() == 1 ? error : std::error_code{};
}

}  // namespace wirecall::transport
