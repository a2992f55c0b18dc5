#pragma once

#include "receive_buffer.hpp"
#include "udp_sockets.hpp"

namespace wirecall::transport {

/// At most 68 years, which is all that a 32-bit system has room for.
constexpr timespec to_timespec(rtps::Nanoseconds length) {
  constexpr std::int64_t per_second = 1'000'000'000;
  return {static_cast<time_t>(std::min<std::int64_t>(length.count() / per_second, INT32_MAX)),
          static_cast<long>(length.count() % per_second)};
}

/// What the transports on real sockets share: all but who waits for the sockets, and how.
class SocketTransport : public Transport {
 public:
  const Addresses& addresses() const final { return sockets_.addresses(); }
  Instant now() const final { return std::chrono::steady_clock::now(); }
  rtps::Timestamp timestamp() const final { return std::chrono::system_clock::now(); }
  void fill_random(std::span<std::uint8_t> bytes) final;
  std::size_t max_datagram_size(const Locator& to) const final { return sockets_.max_datagram_size(to); }
  std::vector<rtps::Outlet> outlets(const Locator& to) const final { return sockets_.outlets(to); }
  std::error_code send(const Locator& to, const rtps::Datagram& datagram) final;
  std::error_code end_batch() final { return stopped_ ? std::error_code{} : sockets_.end_batch(); }
  std::size_t room_for(const Locator& to, rtps::Load load) const final { return sockets_.room_for(to, load); }
  void set_sieve(const rtps::Sieve& sieve) final;

 protected:
  explicit SocketTransport(const UdpSettings& settings) : sockets_{settings} {}

  /// The descriptors to wait for.
  std::vector<int> handles() const;
  /// Handles what one of them has, without waiting; a bounded amount, so that timers and the others get their
  /// turns. It lets go of the lock between datagrams, and goes on only while `is_ours`.
  void receive_from(int handle, Lock& lock, Condition is_ours);
  void deliver(Lock& lock, std::span<const ReceiveBuffer::Datagram> datagrams, Instant time);
  /// Tells the client if its deadline has passed.
  void check_deadline(Lock& lock);

  UdpSockets sockets_;
  Client* client_ = nullptr;
  Instant client_deadline_ = rtps::never;
  bool stopped_ = false;
  /// It wraps around.
  std::size_t bytes_sent_ = 0;
  /// For every `ReceiveBuffer` of this transport.
  std::atomic<bool> may_be_joined_ = false;

 private:
  ReceiveBuffer buffer_{may_be_joined_};
};

}  // namespace wirecall::transport
