#pragma once

#include <vector>

#include <gtest/gtest.h>

#include <wirecall/transport/detail/transport.hpp>

namespace wirecall::transport {

/// A started transport, with a client that only notes what it is told.
struct Host final : Transport::Client {
  explicit Host(std::unique_ptr<Transport> opened) : transport{std::move(opened)} {
    const Lock held = lock();
    transport->start(*this);
  }
  ~Host() { stop(); }

  Lock lock() const { return Lock{transport->mutex()}; }
  Locator user() const { return transport->addresses().user.front(); }
  Locator metatraffic() const { return transport->addresses().metatraffic.front(); }

  std::error_code try_send(const Locator& to, std::uint8_t mark, std::size_t size) const {
    const Lock held = lock();
    return transport->send(to, {std::vector<std::uint8_t>(size, mark)});
  }

  void send(const Locator& to, std::uint8_t mark, std::size_t size = 1) const {
    EXPECT_FALSE(try_send(to, mark, size));
  }

  bool wait(Condition done, rtps::Nanoseconds longest = std::chrono::seconds{30}) const {
    Lock held = lock();
    return transport->wait(held, transport->now() + longest, done);
  }

  void stop() {
    Lock held = lock();
    if (!std::exchange(stopped, true)) transport->stop(held);
  }

  void on_datagram(Lock& /*lock*/, cdr::Bytes datagram, const Locator& source, Instant now) override {
    marks.push_back(datagram[0]);
    last_size = datagram.size();
    last_source = source;
    last_arrival = now;
    transport->notify();
  }

  void on_timeout(Lock& /*lock*/, Instant now) override {
    timeouts.push_back(now);
    transport->notify();
  }

  std::unique_ptr<Transport> transport;
  bool stopped = false;
  /// The first byte of each datagram.
  std::vector<std::uint8_t> marks;
  std::size_t last_size = 0;
  Locator last_source;
  Instant last_arrival;
  std::vector<Instant> timeouts;
};

}  // namespace wirecall::transport
