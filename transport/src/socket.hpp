#pragma once

#include <netinet/in.h>
#include <sys/socket.h>

#include <optional>
#include <system_error>

#include <wirecall/rtps/detail/datagram.hpp>
#include <wirecall/rtps/detail/locator.hpp>
#include <wirecall/transport/detail/fork.hpp>

namespace wirecall::transport {

constexpr int family_of(rtps::Locator::Kind kind) {
  return kind == rtps::Locator::Kind::udp_v6 ? AF_INET6 : AF_INET;
}

/// Of an IPv4 or IPv6 address.
rtps::Locator locator_of(const sockaddr* address);

/// Room for an address of either family.
struct SocketAddress {
  SocketAddress() = default;
  /// `interface` is the index of the one that a link-local address is on.
  SocketAddress(const rtps::Locator& locator, unsigned interface);

  sockaddr* get() { return reinterpret_cast<sockaddr*>(&storage); }

  sockaddr_in6 storage{};
  socklen_t size = sizeof storage;
};

/// A datagram socket's descriptor. It belongs to no event loop: Asio is lent it for waiting.
class Socket {
 public:
  Socket() = default;
  /// Throws `std::system_error`.
  Socket(int family, int protocol);

  int handle() const { return descriptor_.number(); }
  bool is_open() const { return handle() >= 0; }

  template <class Value>
  bool set_option(int level, int name, const Value& value) const {
    return ::setsockopt(handle(), level, name, &value, sizeof value) == 0;
  }

  /// False if the port is taken.
  bool try_bind(const rtps::Locator& locator) const;
  std::uint32_t port() const;
  /// The size of SO_RCVBUF or SO_SNDBUF, which includes the kernel's overhead.
  std::uint32_t buffer_size(int which) const;
  /// How much of the send buffer is taken by datagrams that have yet to leave this host.
  std::uint32_t unsent_bytes() const;

  /// The address that the kernel would send from, if it has a route. Nothing is sent to find that out, but
  /// the socket must be one that serves no other purpose.
  std::optional<rtps::Locator> source_address_for(const rtps::Locator& to, unsigned interface) const;
  /// Never waits for room. `interface` is the index of the one that a link-local address is on. If this
  /// socket is full, `spare` is tried.
  std::error_code send(const rtps::Locator& to, unsigned interface, const rtps::Datagram& datagram,
                       const Socket* spare = nullptr) const;

 private:
  Descriptor descriptor_;
};

}  // namespace wirecall::transport
