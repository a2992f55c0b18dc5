// A participant with no thread of its own. The application's io_context receives, keeps time and runs the
// listeners. A thread that blocks may be the loop's, so while it waits it does the first two itself.

#include <poll.h>
#include <sys/eventfd.h>

#include <condition_variable>
#include <list>
#include <thread>

#include <asio/io_context.hpp>
#include <asio/posix/stream_descriptor.hpp>
#include <asio/post.hpp>
#include <asio/steady_timer.hpp>

#include "socket_transport.hpp"

namespace wirecall::transport {
namespace {

using rtps::never;
using Watch = asio::posix::stream_descriptor;

class LoopTransport final : public SocketTransport {
 public:
  LoopTransport(const UdpSettings& settings, asio::io_context& loop)
      : SocketTransport{settings}, loop_{loop} {}

  void start(Client& client) override {
    client_ = &client;
    timer_.emplace(loop_);
    for (const int handle : handles()) watch(watches_.emplace_back(loop_, handle));
  }

  // Nothing of Asio's is kept, since a future may keep this object beyond the loop's end.
  void stop(Lock& lock) override {
    stopped_ = true;
    for (Watch& socket : watches_) socket.release();
    watches_.clear();
    timer_.reset();
    for (const Waiter* waiter : waiters_) waiter->wake();
    sockets_.close();
    work_ended_.wait(lock, [&] { return !working_ || working_ == std::this_thread::get_id(); });
  }

  void wake_at(Instant deadline) override {
    client_deadline_ = deadline;
    for (const Waiter* waiter : waiters_) {
      if (deadline < waiter->sleeps_until) waiter->wake();
    }
    if (stopped_ || deadline >= alarm_) return;
    alarm_ = deadline;
    timer_->expires_at(deadline);
    timer_->async_wait(guarded([this](Lock& lock) {
      alarm_ = never;
      check_deadline(lock);
      wake_at(client_deadline_);
    }));
  }

  bool wait(Lock& lock, Instant deadline, Condition done) override {
    if (done() || stopped_) return done();
    Waiter me{*this, done};
    std::vector<pollfd> sockets{{me.doorbell, POLLIN}};
    for (const int handle : handles()) sockets.push_back({handle, POLLIN});

    while (!done() && !stopped_ && now() < deadline) {
      me.sleep(lock, sockets, std::min(deadline, client_deadline_));
      for (const pollfd& socket : std::span{sockets}.subspan(1)) {
        if (socket.revents != 0) receive_from(socket.fd, lock, [] { return true; });
      }
      check_deadline(lock);
    }
    return done();
  }

  void notify() override {
    for (const Waiter* waiter : waiters_) {
      if (waiter->done()) waiter->wake();
    }
    if (stopped_ || worker_ == nullptr || is_work_posted_ || !worker_->has_work()) return;
    is_work_posted_ = true;
    asio::post(loop_, guarded([this](Lock& lock) { work(lock); }));
  }

  // The worker is the client, which each handler keeps alive.
  void employ(std::shared_ptr<Worker> worker) override { worker_ = worker.get(); }

 private:
  struct Waiter {
    Waiter(LoopTransport& owner, Condition condition) : transport{owner}, done{condition} {
      if (doorbell < 0) throw std::system_error{errno, std::generic_category(), "cannot wait for a socket"};
      transport.waiters_.push_back(this);
    }
    Waiter(const Waiter&) = delete;
    Waiter& operator=(const Waiter&) = delete;
    ~Waiter() {
      std::erase(transport.waiters_, this);
      ::close(doorbell);
    }

    void wake() const {
      if (sleeps_until != rtps::at_once) ::eventfd_write(doorbell, 1);
    }

    void sleep(Lock& lock, std::span<pollfd> sockets, Instant until) {
      const timespec timeout = to_timespec(std::max(until - transport.now(), rtps::Nanoseconds{}));
      sleeps_until = until;
      lock.unlock();
      ::ppoll(sockets.data(), sockets.size(), until == never ? nullptr : &timeout, nullptr);
      lock.lock();
      sleeps_until = rtps::at_once;
      if (eventfd_t rings = 0; sockets.front().revents != 0) ::eventfd_read(doorbell, &rings);
    }

    LoopTransport& transport;
    Condition done;
    int doorbell = ::eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    Instant sleeps_until = rtps::at_once;
  };

  /// A handler that runs the action under the lock, unless the participant has gone by then, or the loop is
  /// run by a child of fork().
  struct Guarded {
    void operator()(std::error_code cancelled = {}) const {
      const auto alive = lifetime.lock();
      if (cancelled || alive == nullptr || transport->birthplace_.is_inherited()) return;
      Lock lock{transport->mutex()};
      if (!transport->stopped_) action(lock);
    }

    LoopTransport* transport;
    std::weak_ptr<void> lifetime;
    std::function<void(Lock&)> action;
  };

  Guarded guarded(std::function<void(Lock&)> action) {
    return {this, client_->lifetime(), std::move(action)};
  }

  void watch(Watch& socket) {
    socket.async_wait(Watch::wait_read, guarded([this, &socket](Lock& lock) {
                        receive_from(socket.native_handle(), lock, [] { return true; });
                        if (!stopped_) watch(socket);
                      }));
  }

  // One piece at a time, so that the loop's other handlers get their turns.
  void work(Lock& lock) {
    working_ = std::this_thread::get_id();
    if (worker_->has_work()) worker_->work(lock);
    working_.reset();
    work_ended_.notify_all();
    is_work_posted_ = false;
    notify();
  }

  Birthplace birthplace_;
  asio::io_context& loop_;
  std::optional<asio::steady_timer> timer_;
  std::list<Watch> watches_;
  Instant alarm_ = never;
  std::vector<Waiter*> waiters_;

  Worker* worker_ = nullptr;
  bool is_work_posted_ = false;
  std::optional<std::thread::id> working_;
  std::condition_variable work_ended_;
};

}  // namespace

std::unique_ptr<Transport> open_udp(const UdpSettings& settings, asio::io_context& loop) {
  return std::make_unique<LoopTransport>(settings, loop);
}

}  // namespace wirecall::transport
