// The thread that waits reads the socket.
//
// A thread in `wait` becomes the leader: it takes the user socket away from Asio and blocks in recvfrom, so a
// reply costs it one system call and no hop between threads. Other waiters sleep until the leader has made
// their condition true. The background thread runs discovery and all timers, and takes the socket back once
// there has been no leader for a while.
//
// The leader calls no poll(): that, and a timer per wait, would add a third to a round trip on loopback. Its
// deadline is kept by the background thread, which wakes it with an empty datagram. While calls come and go,
// the leader moves that thread's alarm on before it rings, in the moments when the other side has the call.

#include <sys/timerfd.h>

#include <condition_variable>
#include <list>
#include <tuple>

#include <asio/executor_work_guard.hpp>
#include <asio/io_context.hpp>
#include <asio/posix/basic_stream_descriptor.hpp>

#include <wirecall/transport/detail/thread.hpp>

#include "socket_transport.hpp"

namespace wirecall::transport {
namespace {

using namespace std::chrono_literals;
using rtps::never;
/// With the usual executor, which can hold any other, it would be several kilobytes more code.
using OwnWatch = asio::posix::basic_stream_descriptor<asio::io_context::executor_type>;

/// How long the user socket may go unread after its leader has left.
constexpr rtps::Nanoseconds handover_delay = 1ms;
/// While leaders come and go the timer keeps ticking, so that none of them has to set it.
constexpr rtps::Nanoseconds ticking_time = 4ms;
/// A protocol timer may fire this late, unless a thread is waiting, rather than cost a call a system call.
constexpr rtps::Nanoseconds timer_slack = 700us;
/// An alarm that is this near is dealt with by the leader.
constexpr rtps::Nanoseconds alarm_notice = 150us;
/// A turn that moves so many bytes and does not end the wait is part of a large sample. The next datagram is
/// then mostly nearer than a sleep and its wake-up would take, so the leader polls for a moment.
constexpr std::size_t burst_bytes = std::size_t{32} << 10;
constexpr rtps::Nanoseconds burst_spin = 30us;
/// It gives that up after so many polls in vain, one after the other: the sender may be waiting for this
/// core. To yield instead would hand a whole time slice to any busy process.
constexpr unsigned most_vain_spins = 2;

class UdpTransport final : public SocketTransport {
 public:
  explicit UdpTransport(const UdpSettings& settings)
      : SocketTransport{settings},
        threads_{settings.threads},
        spin_{settings.spin},
        user_handle_{sockets_.user.handle()} {
    if (timer_descriptor_.number() < 0)
      throw std::system_error{errno, std::generic_category(), "cannot make a timer"};
    // Should a firewall swallow every wake-up, a wait still ends, if late.
    sockets_.user.set_option(SOL_SOCKET, SO_RCVTIMEO, timeval{.tv_sec = 0, .tv_usec = 500'000});
  }

  void start(Client& client) override {
    client_ = &client;
    for (const int handle : handles()) {
      OwnWatch& socket = handle == user_handle_ ? user_ : others_.emplace_back(io_);
      socket.assign(handle);
      watch(socket);
    }
    timer_.assign(timer_descriptor_.number());
    watch_timer();
    background_.start("wirecall", threads_, [this] {
      const auto keep_running = asio::make_work_guard(io_);
      io_.run();
    });
  }

  void stop(Lock& lock) override {
    stopped_ = true;
    io_.stop();
    ::shutdown(user_handle_, SHUT_RD);
    for (Waiter* waiter : waiters_) waiter->wake();
    leader_left_.wait(lock, [&] { return leader_ == nullptr; });

    lock.unlock();
    background_.finish();
    worker_thread_.finish();
    lock.lock();

    timer_.release();
    timer_descriptor_ = {};
    user_.release();
    for (OwnWatch& socket : others_) socket.release();
    sockets_.close();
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
    for (me.time = now(); me.time < deadline && !stopped_;) {
      if (leader_ == nullptr) {
        lead(lock, me);
      } else {
        std::condition_variable& wakeup = me.wakeup ? *me.wakeup : me.wakeup.emplace();
        deadline == never ? wakeup.wait(lock) : void(wakeup.wait_until(lock, deadline));
        me.time = now();
      }
      if (done()) return true;
    }
    return done();
  }

  void notify() override {
    for (Waiter* waiter : waiters_) {
      if (waiter != leader_) {
        if (waiter->done()) waiter->wake();
      } else if (leader_is_blocked_ && !doorbell_rung_ && waiter->done()) {
        ring_doorbell();
        keep_alarm_by(now() + handover_delay);
      }
    }
  }

  // The worker waits like any caller, so a request for a listener also arrives without a hop.
  void employ(std::shared_ptr<Worker> worker) override {
    worker_thread_.start("wirecall-listen", threads_, [this, worker = std::move(worker)] {
      Lock lock{mutex()};
      while (wait(lock, never, [&] { return worker->has_work(); }) && !stopped_) worker->work(lock);
    });
  }

 private:
  struct Waiter {
    Condition done;
    Instant deadline;
    /// When it last looked.
    Instant time{};
    bool is_in_burst = false;
    unsigned vain_spins = 0;
    /// Made when it first has to sleep, which the leader never does.
    std::optional<std::condition_variable> wakeup{};

    void wake() {
      if (wakeup) wakeup->notify_one();
    }
  };

  /// Takes a waiter off the list, however it leaves, and has another, or in time Asio, take up the socket.
  struct Departure {
    UdpTransport& transport;
    Waiter& waiter;

    ~Departure() {
      std::erase(transport.waiters_, &waiter);
      if (transport.leader_ == &waiter) transport.leader_ = nullptr;
      if (transport.leader_ != nullptr) return;
      if (!transport.waiters_.empty()) transport.waiters_.front()->wake();
      if (transport.stopped_) transport.leader_left_.notify_all();
      if (transport.user_.is_open()) return;
      transport.last_led_ = waiter.time;
      transport.keep_alarm_by(transport.last_led_ + handover_delay);
    }
  };

  /// Receives and handles what one system call brings.
  void lead(Lock& lock, Waiter& me) {
    if (alarm_ != rtps::at_once && alarm_ < me.time + alarm_notice && me.time < last_led_ + handover_delay) {
      // It may let go of the lock, so the caller has to look again.
      if (move_alarm_on(lock, me.time)) return;
    }
    if (user_.is_open()) {
      // Left in Asio's epoll set, every reply would wake the background thread too.
      user_.native_non_blocking(false);
      user_.release();
    }
    keep_alarm_by(std::min(me.deadline, client_deadline_));
    leader_ = &me;
    leader_is_blocked_ = true;
    lock.unlock();
    const auto datagrams = receive_as_leader(me);
    lock.lock();
    leader_is_blocked_ = false;
    doorbell_rung_ = false;

    me.time = now();
    const std::size_t sent_before = bytes_sent_;
    std::size_t bytes = 0;
    if (datagrams) {
      for (const auto& datagram : *datagrams) bytes += datagram.bytes.size();
      deliver(lock, *datagrams, me.time);
    }
    me.is_in_burst = bytes + (bytes_sent_ - sent_before) >= burst_bytes;
    leader_ = nullptr;
  }

  /// Returns whether it did.
  bool move_alarm_on(Lock& lock, Instant time) {
    if (time < next_look_) return false;
    next_look_ = time + alarm_notice;
    // The client's deadline may be one that no longer holds.
    if (client_deadline_ < next_look_) client_->on_timeout(lock, time = now());
    if (alarm_ != rtps::at_once) set_alarm(std::min(client_deadline_, time + handover_delay));
    return true;
  }

  std::optional<std::span<const ReceiveBuffer::Datagram>> receive_as_leader(Waiter& me) {
    const bool expects_more = me.is_in_burst && me.vain_spins < most_vain_spins;
    if (const rtps::Nanoseconds spin = std::max(spin_, expects_more ? burst_spin : 0ns); spin != 0ns) {
      for (const Instant end = now() + spin; now() < end;) {
        if (auto datagrams = leader_buffer_.receive(user_handle_, MSG_DONTWAIT)) {
          me.vain_spins = 0;
          return datagrams;
        }
      }
      ++me.vain_spins;
    }
    return leader_buffer_.receive(user_handle_, 0);
  }

  void ring_doorbell() {
    doorbell_rung_ = true;
    // If it fails, the alarm rings again.
    std::ignore = sockets_.send(addresses().own, {});
  }

  void watch(OwnWatch& socket) {
    socket.async_wait(OwnWatch::wait_read, [this, &socket, lease = user_lease_](std::error_code error) {
      if (error) return;
      Lock lock{mutex()};
      const auto is_ours = [&] { return &socket != &user_ || (socket.is_open() && lease == user_lease_); };
      receive_from(socket.native_handle(), lock, is_ours);
      if (!stopped_ && is_ours()) watch(socket);
    });
  }

  void keep_alarm_by(Instant deadline) {
    if (deadline < alarm_) set_alarm(deadline);
  }

  void set_alarm(Instant deadline) {
    if (stopped_) return;
    alarm_ = deadline;
    // Not Asio's timer, which wakes its thread each time that it is moved. Zero would disarm this one.
    const itimerspec setting{.it_value = to_timespec(std::max(deadline.time_since_epoch(), 1ns))};
    ::timerfd_settime(timer_.native_handle(), TFD_TIMER_ABSTIME, &setting, nullptr);
  }

  void watch_timer() {
    timer_.async_wait(OwnWatch::wait_read, [this](std::error_code error) {
      if (!error) on_alarm();
    });
  }

  void on_alarm() {
    Lock lock{mutex()};
    if (stopped_) return;
    std::uint64_t rings = 0;
    const bool has_rung = ::read(timer_.native_handle(), &rings, sizeof rings) > 0;
    watch_timer();
    if (!has_rung) return;  // it was moved meanwhile
    // It is set once, below, whatever is asked for meanwhile.
    alarm_ = rtps::at_once;
    check_deadline(lock);
    if (stopped_) return;

    const Instant time = now();
    Instant next = client_deadline_;
    if (leader_is_blocked_ && (doorbell_rung_ || leader_->deadline <= time)) {
      ring_doorbell();
      next = std::min(next, time + handover_delay);
    } else if (leader_is_blocked_) {
      next = std::min(next, leader_->deadline);
    } else if (!user_.is_open()) {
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
    user_.assign(user_handle_);
    ++user_lease_;
    watch(user_);
    return never;
  }

  asio::io_context io_{1};
  Descriptor timer_descriptor_{::timerfd_create(CLOCK_MONOTONIC, TFD_CLOEXEC | TFD_NONBLOCK)};
  OwnWatch timer_{io_};
  OwnWatch user_{io_};
  std::list<OwnWatch> others_;
  ThreadSettings threads_;
  rtps::Nanoseconds spin_;
  int user_handle_;
  /// Counts the times that Asio got the user socket, so that a handler of an earlier time stands down.
  unsigned user_lease_ = 0;
  ReceiveBuffer leader_buffer_{may_be_joined_};
  Instant alarm_ = never;

  std::vector<Waiter*> waiters_;
  Waiter* leader_ = nullptr;
  bool leader_is_blocked_ = false;
  bool doorbell_rung_ = false;
  Instant last_led_;
  Instant next_look_;
  std::condition_variable leader_left_;

  Thread background_;
  Thread worker_thread_;
};

}  // namespace

std::unique_ptr<Transport> open_udp(const UdpSettings& settings) {
  return std::make_unique<UdpTransport>(settings);
}

}  // namespace wirecall::transport
