#pragma once

#include <atomic>

#include <wirecall/dds/detail/node.hpp>

#include "common/simulation.hpp"
#include "start.hpp"

namespace wirecall::test {

/// What a test does to a participant that is on real sockets.
struct Meddling {
  /// How far its calendar clock is wrong.
  rtps::Nanoseconds clock_error{};
  /// While this is set, datagrams about the application's writers are lost on their way in.
  std::atomic<bool> loses_samples = false;
};

class MeddledTransport final : public transport::Transport, transport::Transport::Client {
  using Lock = transport::Lock;

 public:
  /// The meddling must outlive the participant.
  static DomainParticipant participant_with(const Meddling& meddling) {
    return detail::start_on_udp({}, [&](const transport::UdpSettings& settings) {
      return std::make_unique<MeddledTransport>(transport::open_udp(settings), meddling);
    });
  }

  MeddledTransport(std::unique_ptr<Transport> real, const Meddling& meddling)
      : real_{std::move(real)}, meddling_{meddling} {}

  rtps::Timestamp timestamp() const override { return real_->timestamp() + meddling_.clock_error; }
  void start(Transport::Client& client) override {
    client_ = &client;
    real_->start(*this);
  }

  std::mutex& mutex() override { return real_->mutex(); }
  const Addresses& addresses() const override { return real_->addresses(); }
  rtps::Instant now() const override { return real_->now(); }
  void fill_random(std::span<std::uint8_t> bytes) override { real_->fill_random(bytes); }
  void stop(Lock& lock) override { real_->stop(lock); }
  std::size_t max_datagram_size(const rtps::Locator& to) const override {
    return real_->max_datagram_size(to);
  }
  std::error_code send(const rtps::Locator& to, const rtps::Datagram& datagram) override {
    return real_->send(to, datagram);
  }
  std::error_code end_batch() override { return real_->end_batch(); }
  std::size_t room_for(const rtps::Locator& to, rtps::Load load) const override {
    return real_->room_for(to, load);
  }
  void set_sieve(const rtps::Sieve& sieve) override { real_->set_sieve(sieve); }
  void wake_at(rtps::Instant deadline) override { real_->wake_at(deadline); }
  bool wait(Lock& lock, rtps::Instant deadline, transport::Condition done) override {
    return real_->wait(lock, deadline, done);
  }
  void notify() override { real_->notify(); }
  void employ(std::shared_ptr<Worker> worker) override { real_->employ(std::move(worker)); }

 private:
  void on_datagram(Lock& lock, cdr::Bytes datagram, const rtps::Locator& source, rtps::Instant now) override {
    const Packet packet{.datagram = cdr::Buffer{datagram}};
    const bool is_lost =
        meddling_.loses_samples && (carries<rtps::Data>(packet) || carries<rtps::Heartbeat>(packet));
    if (!is_lost) client_->on_datagram(lock, datagram, source, now);
  }
  void on_timeout(Lock& lock, rtps::Instant now) override { client_->on_timeout(lock, now); }

  std::unique_ptr<Transport> real_;
  const Meddling& meddling_;
  Transport::Client* client_ = nullptr;
};

}  // namespace wirecall::test
