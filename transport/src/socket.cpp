#include "socket.hpp"

#include <linux/sockios.h>
#include <netinet/in.h>
#include <sys/ioctl.h>

#include <bit>
#include <cstring>

namespace wirecall::transport {

using rtps::Locator;

SocketAddress::SocketAddress(const Locator& locator, unsigned interface) {
  const auto port = htons(static_cast<std::uint16_t>(locator.port));
  if (locator.kind == Locator::Kind::udp_v6) {
    storage = {AF_INET6, port, 0, std::bit_cast<in6_addr>(locator.address), interface};
    return;
  }
  const sockaddr_in ipv4{AF_INET, port, std::bit_cast<in_addr>(locator.ipv4())};
  std::memcpy(&storage, &ipv4, sizeof ipv4);
  size = sizeof ipv4;
}

Locator locator_of(const sockaddr* address) {
  sockaddr_in ipv4{};
  std::memcpy(&ipv4, address, sizeof ipv4);
  if (ipv4.sin_family != AF_INET6)
    return Locator::udp_v4(std::bit_cast<rtps::Ipv4Address>(ipv4.sin_addr), ntohs(ipv4.sin_port));
  sockaddr_in6 ipv6{};
  std::memcpy(&ipv6, address, sizeof ipv6);
  return {Locator::Kind::udp_v6, ntohs(ipv6.sin6_port), std::bit_cast<rtps::Ipv6Address>(ipv6.sin6_addr)};
}

Socket::Socket(int family, int protocol)
    : descriptor_{::socket(family, SOCK_DGRAM | SOCK_CLOEXEC, protocol)} {
  if (!is_open()) {
    throw std::system_error{
        errno, std::generic_category(),
        errno == EMFILE ? "cannot open a socket; raise 'ulimit -n'" : "cannot open a socket"};
  }
}

bool Socket::try_bind(const Locator& locator) const {
  SocketAddress address{locator, 0};
  if (::bind(handle(), address.get(), address.size) == 0) return true;
  if (errno == EADDRINUSE) return false;
  throw std::system_error{errno, std::generic_category(),
                          "cannot bind UDP port " + std::to_string(locator.port)};
}

std::uint32_t Socket::port() const {
  SocketAddress address;
  ::getsockname(handle(), address.get(), &address.size);
  return locator_of(address.get()).port;
}

std::uint32_t Socket::buffer_size(int which) const {
  std::uint32_t bytes = 0;
  socklen_t size = sizeof bytes;
  ::getsockopt(handle(), SOL_SOCKET, which, &bytes, &size);
  return bytes;
}

std::error_code Socket::send(const Locator& to, unsigned interface, const rtps::Datagram& datagram,
                             const Socket* spare) const {
  // To make one each time would call into the C++ library, at a cost that a small call feels.
  static const std::error_code success;
  SocketAddress address{to, interface};
  const auto part = [](cdr::Bytes bytes) {
    return iovec{const_cast<std::uint8_t*>(bytes.data()), bytes.size()};
  };
  std::array parts{part(datagram.head), part(datagram.payload), part(datagram.tail)};
  const msghdr message{.msg_name = address.get(),
                       .msg_namelen = address.size,
                       .msg_iov = parts.data(),
                       .msg_iovlen = parts.size()};
  // sendto is the quicker of the two.
  const auto sent = datagram.size() == datagram.head.size()
                        ? ::sendto(handle(), datagram.head.data(), datagram.size(), MSG_DONTWAIT,
                                   address.get(), address.size)
                        : ::sendmsg(handle(), &message, MSG_DONTWAIT);
  if (sent >= 0) return success;
  if (errno == EAGAIN && spare != nullptr && spare->is_open()) return spare->send(to, interface, datagram);
  return {errno, std::generic_category()};
}

std::optional<Locator> Socket::source_address_for(const Locator& to, unsigned interface) const {
  SocketAddress destination{to, interface};
  SocketAddress source;
  const bool has_route = ::connect(handle(), destination.get(), destination.size) == 0 &&
                         ::getsockname(handle(), source.get(), &source.size) == 0;
  // A socket would keep its source address from one connection to the next.
  const sockaddr nobody{.sa_family = AF_UNSPEC};
  std::ignore = ::connect(handle(), &nobody, sizeof nobody);
  return has_route ? std::optional{locator_of(source.get()).at_port(0)} : std::nullopt;
}

std::uint32_t Socket::unsent_bytes() const {
  std::uint32_t bytes = 0;
  ::ioctl(handle(), SIOCOUTQ, &bytes);
  return bytes;
}

}  // namespace wirecall::transport
