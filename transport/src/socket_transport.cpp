#include "socket_transport.hpp"

#include <sys/random.h>

#include "socket_filter.hpp"

namespace wirecall::transport {

// It waits until the kernel has gathered enough, so identical devices that have just booted still differ.
void SocketTransport::fill_random(std::span<std::uint8_t> bytes) {
  if (::getentropy(bytes.data(), bytes.size()) != 0)
    throw std::system_error{errno, std::generic_category(), "cannot get random bytes"};
}

std::error_code SocketTransport::send(const Locator& to, const rtps::Datagram& datagram) {
  bytes_sent_ += datagram.size();
  return stopped_ ? std::error_code{} : sockets_.send(to, datagram);
}

void SocketTransport::set_sieve(const rtps::Sieve& sieve) {
  for (const Socket* socket : {&std::as_const(sockets_.metatraffic), &sockets_.group.socket()}) {
    if (socket->is_open()) attach_sieve(socket->handle(), sieve);
  }
}

std::vector<int> SocketTransport::handles() const {
  std::vector<int> open;
  for (const Socket* socket :
       {&sockets_.user, &sockets_.metatraffic, &sockets_.group.socket(), &sockets_.changes}) {
    if (socket->is_open()) open.push_back(socket->handle());
  }
  return open;
}

void SocketTransport::receive_from(int handle, Lock& lock, Condition is_ours) {
  constexpr int datagrams_per_turn = 32;
  for (int i = 0; i < datagrams_per_turn && !stopped_ && is_ours(); ++i) {
    if (handle == sockets_.changes.handle()) {
      if (sockets_.refresh()) client_->on_network_changed(lock, now());
      return;
    }
    const auto datagrams = buffer_.receive(handle, MSG_DONTWAIT);
    if (!datagrams) return;
    deliver(lock, *datagrams, now());
    lock.unlock();
    lock.lock();
  }
}

// The client keeps the lock until it has had the last, so no other thread can reuse the buffer before that.
void SocketTransport::deliver(Lock& lock, std::span<const ReceiveBuffer::Datagram> datagrams, Instant time) {
  if (datagrams.empty() || stopped_) return;
  for (const auto& [bytes, source] : datagrams.first(datagrams.size() - 1))
    client_->on_one_of_several(lock, bytes, source, time);
  client_->on_datagram(lock, datagrams.back().bytes, datagrams.back().source, time);
}

void SocketTransport::check_deadline(Lock& lock) {
  const Instant time = now();
  if (stopped_ || time < client_deadline_) return;
  client_deadline_ = rtps::never;
  client_->on_timeout(lock, time);
}

}  // namespace wirecall::transport
