#pragma once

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
  std::uint32_t receive_buffer() const;

  /// The address that the kernel would send from, if it has a route. Nothing is sent to find that out, but
  /// the socket must be one that serves no other purpose.
  std::optional<rtps::Locator> source_address_for(const rtps::Locator& to, unsigned interface) const;
  /// Never waits for room. `interface` is the index of the one that a link-local address is on.
  std::error_code send(const rtps::Locator& to, unsigned interface, const rtps::Datagram& datagram) const;

 private:
  Descriptor descriptor_;
};

/// Room for the largest datagram. Its pages are not touched before one needs them.
class ReceiveBuffer {
 public:
  struct Datagram {
    cdr::Bytes bytes;
    rtps::Locator source;
  };

  ReceiveBuffer() { memory_.extend(std::size_t{1} << 16); }

  /// One system call. Valid until the next.
  std::optional<Datagram> receive(int socket, int flags);

 private:
  cdr::Buffer memory_;
};

}  // namespace wirecall::transport
