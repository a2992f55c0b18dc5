// The thread that waits reads the socket.
//
// A thread in `wait` becomes the leader: it takes the user socket away from Asio and blocks in recvfrom, so a
// reply costs it one system call and no hop between threads. Other waiters sleep until the leader has made
// their condition true. The background thread runs discovery and all timers, and takes the socket back once
// there has been no leader for a while.
//
// The leader does not poll: that, and a timer per wait, would add a third to a round trip on loopback. Its
// deadline is kept by the background thread, which wakes it with an empty datagram.

#include <sys/random.h>

#include <condition_variable>
#include <csignal>
#include <thread>
#include <tuple>

#include <asio/executor_work_guard.hpp>
#include <asio/steady_timer.hpp>

#include "socket_filter.hpp"
#include "udp_sockets.hpp"

namespace wirecall::transport {
namespace {

using namespace std::chrono_literals;
using rtps::never;
using Socket = UdpSockets::Socket;

/// How long the user socket may go unread after its leader has left.
constexpr rtps::Nanoseconds handover_delay = 1ms;
/// While leaders come and go the timer keeps ticking, so that none of them has to set it.
constexpr rtps::Nanoseconds ticking_time = 4ms;
/// A protocol timer may fire this late rather than cost a call a system call.
constexpr rtps::Nanoseconds timer_slack = 500us;

/// Starts a thread that takes none of the application's signals.
template <class Body>
std::thread start_thread(const char* name, Body body) {
  struct BlockedSignals {
    BlockedSignals() {
      sigset_t all;
      sigfillset(&all);
      for (const int fault : {SIGSEGV, SIGBUS, SIGFPE, SIGILL}) sigdelset(&all, fault);
      pthread_sigmask(SIG_SETMASK, &all, &previous);
    }
    ~BlockedSignals() { pthread_sigmask(SIG_SETMASK, &previous, nullptr); }
    sigset_t previous{};
  } const blocked;
  std::thread thread{std::move(body)};
  pthread_setname_np(thread.native_handle(), name);
  return thread;
}

class UdpTransport final : public Transport {
 public:
  explicit UdpTransport(const UdpSettings& settings)
      : sockets_{io_, settings},
        user_handle_{sockets_.user.native_handle()},
        doorbell_{Locator::udp_v4({127, 0, 0, 1}, sockets_.addresses().user.front().port)} {
    // Should a firewall swallow every wake-up, a wait still ends, if late.
    const timeval backstop{.tv_sec = 0, .tv_usec = 500'000};
    ::setsockopt(user_handle_, SOL_SOCKET, SO_RCVTIMEO, &backstop, sizeof backstop);
  }

  const Addresses& addresses() const override { return sockets_.addresses(); }
  Instant now() const override { return std::chrono::steady_clock::now(); }
  rtps::Timestamp timestamp() const override { return std::chrono::system_clock::now(); }

  void fill_random(std::span<std::uint8_t> bytes) override {
    if (::getentropy(bytes.data(), bytes.size()) != 0) {
      throw std::system_error{errno, std::generic_category(), "cannot get random bytes"};
    }
  }

  std::size_t max_datagram_size(const Locator& to) const override { return sockets_.max_datagram_size(to); }

  std::error_code send(const Locator& to, cdr::Bytes datagram) override {
    return stopped_ ? std::error_code{} : sockets_.send(to, datagram);
  }

  void set_sieve(const rtps::Sieve& sieve) override {
    for (Socket* socket : {&sockets_.metatraffic, &sockets_.group}) {
      if (socket->is_open()) attach_sieve(socket->native_handle(), sieve);
    }
  }

  void start(Client& client) override {
    client_ = &client;
    for (Socket* socket : {&sockets_.metatraffic, &sockets_.user, &sockets_.group}) {
      if (socket->is_open()) watch(*socket);
    }
    background_ = start_thread("wirecall", [this] {
      const auto keep_running = asio::make_work_guard(io_);
      io_.run();
    });
  }

  void stop(Lock& lock) override {
    stopped_ = true;
    io_.stop();
    ::shutdown(user_handle_, SHUT_RD);
    for (Waiter* waiter : waiters_) waiter->wakeup.notify_one();
    leader_left_.wait(lock, [&] { return leader_ == nullptr; });

    lock.unlock();
    for (std::thread* thread : {&background_, &worker_thread_}) {
      // A listener may close its own participant.
      if (thread->joinable())
        thread->get_id() == std::this_thread::get_id() ? thread->detach() : thread->join();
    }
    lock.lock();

    if (!sockets_.user.is_open()) ::close(user_handle_);
    for (Socket* socket : {&sockets_.metatraffic, &sockets_.user, &sockets_.group}) socket->close();
  }

  void wake_at(Instant deadline) override {
    client_deadline_ = deadline;
    if (deadline < alarm_ - timer_slack) set_alarm(deadline);
  }

  bool wait(Lock& lock, Instant deadline, Condition done) override {
    if (done()) return true;
    Waiter me{done, deadline};
    waiters_.push_back(&me);
    const Departure departure{*this, me};
    for (Instant time = now(); time < deadline && !stopped_;) {
      if (leader_ == nullptr) {
        time = lead(lock, me);
      } else {
        deadline == never ? me.wakeup.wait(lock) : void(me.wakeup.wait_until(lock, deadline));
        time = now();
      }
      if (done()) return true;
    }
    return done();
  }

  void notify() override {
    for (Waiter* waiter : waiters_) {
      if (waiter != leader_) {
        if (waiter->done()) waiter->wakeup.notify_one();
      } else if (leader_is_blocked_ && !doorbell_rung_ && waiter->done()) {
        ring_doorbell();
        keep_alarm_by(now() + handover_delay);
      }
    }
  }

  // The worker waits like any caller, so a request for a listener also arrives without a hop.
  void employ(std::shared_ptr<Worker> worker) override {
    worker_thread_ = start_thread("wirecall-listen", [this, worker = std::move(worker)] {
      Lock lock{mutex()};
      while (wait(lock, never, [&] { return worker->has_work(); }) && !stopped_) worker->work(lock);
    });
  }

 private:
  struct Waiter {
    Condition done;
    Instant deadline;
    std::condition_variable wakeup{};
  };

  /// Takes a waiter off the list, however it leaves, and has another, or in time Asio, take up the socket.
  struct Departure {
    UdpTransport& transport;
    Waiter& waiter;

    ~Departure() {
      std::erase(transport.waiters_, &waiter);
      if (transport.leader_ == &waiter) transport.leader_ = nullptr;
      if (transport.leader_ != nullptr) return;
      if (!transport.waiters_.empty()) transport.waiters_.front()->wakeup.notify_one();
      if (transport.stopped_) transport.leader_left_.notify_all();
      if (transport.sockets_.user.is_open()) return;
      transport.last_led_ = transport.now();
      transport.keep_alarm_by(transport.last_led_ + handover_delay);
    }
  };

  /// Receives and handles one datagram. Returns the time.
  Instant lead(Lock& lock, Waiter& me) {
    if (sockets_.user.is_open()) {
      // Left in Asio's epoll set, every reply would wake the background thread too.
      sockets_.user.native_non_blocking(false);
      sockets_.user.release();
    }
    keep_alarm_by(me.deadline);
    leader_ = &me;
    leader_is_blocked_ = true;
    lock.unlock();
    const auto datagram = leader_buffer_.receive(user_handle_);
    lock.lock();
    leader_is_blocked_ = false;
    doorbell_rung_ = false;

    const Instant time = now();
    if (datagram) deliver(lock, *datagram, time);
    leader_ = nullptr;
    return time;
  }

  void ring_doorbell() {
    doorbell_rung_ = true;
    // If it fails, the alarm rings again.
    std::ignore = sockets_.send(doorbell_, {});
  }

  void deliver(Lock& lock, const ReceiveBuffer::Datagram& datagram, Instant time) {
    if (!datagram.bytes.empty() && !stopped_)
      client_->on_datagram(lock, datagram.bytes, datagram.source, time);
  }

  void watch(Socket& socket) {
    socket.async_wait(Socket::wait_read, [this, &socket, lease = user_lease_](std::error_code error) {
      // A bounded turn, so that timers and the other sockets get theirs.
      constexpr int datagrams_per_turn = 32;
      for (int i = 0; !error; ++i) {
        Lock lock{mutex()};
        const bool given_away = &socket == &sockets_.user && (!socket.is_open() || lease != user_lease_);
        if (stopped_ || given_away) return;
        const auto datagram =
            i < datagrams_per_turn ? background_buffer_.receive(socket.native_handle()) : std::nullopt;
        if (!datagram) return watch(socket);
        deliver(lock, *datagram, now());
      }
    });
  }

  void keep_alarm_by(Instant deadline) {
    if (deadline < alarm_) set_alarm(deadline);
  }

  void set_alarm(Instant deadline) {
    if (stopped_) return;
    alarm_ = deadline;
    timer_.expires_at(deadline);
    timer_.async_wait([this](std::error_code cancelled) {
      if (!cancelled) on_alarm();
    });
  }

  void on_alarm() {
    Lock lock{mutex()};
    if (stopped_) return;
    // It is set once, below, whatever is asked for meanwhile.
    alarm_ = rtps::at_once;
    if (const Instant time = now(); client_deadline_ <= time) {
      client_deadline_ = never;
      client_->on_timeout(lock, time);
    }
    if (stopped_) return;

    const Instant time = now();
    Instant next = client_deadline_;
    if (leader_is_blocked_ && (doorbell_rung_ || leader_->deadline <= time)) {
      ring_doorbell();
      next = std::min(next, time + handover_delay);
    } else if (leader_is_blocked_) {
      next = std::min(next, leader_->deadline);
    } else if (!sockets_.user.is_open()) {
      next = std::min(next, take_socket_back(time));
    }
    if (time < last_led_ + ticking_time) next = std::min(next, time + handover_delay);

    alarm_ = never;
    keep_alarm_by(next);
  }

  /// Returns when to try again.
  Instant take_socket_back(Instant time) {
    if (!waiters_.empty()) return time + handover_delay;
    if (time < last_led_ + handover_delay) return last_led_ + handover_delay;
    sockets_.user.assign(asio::ip::udp::v4(), user_handle_);
    ++user_lease_;
    watch(sockets_.user);
    return never;
  }

  asio::io_context io_{1};
  asio::steady_timer timer_{io_};
  UdpSockets sockets_;
  int user_handle_;
  /// Counts the times that Asio got the user socket, so that a handler of an earlier time stands down.
  unsigned user_lease_ = 0;
  Locator doorbell_;
  ReceiveBuffer leader_buffer_;
  ReceiveBuffer background_buffer_;

  Client* client_ = nullptr;
  Instant client_deadline_ = never;
  Instant alarm_ = never;

  std::vector<Waiter*> waiters_;
  Waiter* leader_ = nullptr;
  bool leader_is_blocked_ = false;
  bool doorbell_rung_ = false;
  Instant last_led_;
  std::condition_variable leader_left_;

  bool stopped_ = false;
  std::thread background_;
  std::thread worker_thread_;
};

}  // namespace

std::unique_ptr<Transport> open_udp(const UdpSettings& settings) {
  return std::make_unique<UdpTransport>(settings);
}

}  // namespace wirecall::transport
