#pragma once

#include <atomic>
#include <condition_variable>
#include <list>

#include <wirecall/dds/detail/node.hpp>
#include <wirecall/rpc/service.hpp>
#include <wirecall/transport/detail/thread.hpp>

namespace wirecall::detail {

class ServiceCore;

/// What a Server is. A thread in `run` waits at one participant, its home, and so reads that one's requests
/// from the socket itself. Services of other participants wake it from their listener threads.
class ServerCore : public std::enable_shared_from_this<ServerCore> {
 public:
  explicit ServerCore(dds::rpc::ServerParams params) : params_{std::move(params)} {}

  const dds::rpc::ServerParams& params() const { return params_; }

  /// Returns whether the service is of the home participant.
  bool add(const std::shared_ptr<ServiceCore>& service);

  /// There may be work. Only under the home participant's lock, whose release wakes the waiters.
  void signal() { ++signals_; }
  /// The same under no lock.
  void wake();

  void start_pool();
  /// Those in `run`, and the pool's.
  std::size_t thread_count() const { return runners_ + params_.pool(); }
  bool has_ever_served() const { return has_run_ || params_.pool() != 0; }
  /// Returns whether a thread is in `run`. The services are told once when one next enters, or the last
  /// leaves.
  bool watch_runs() {
    is_watched_ = true;
    return runners_ != 0;
  }

  void run(Duration max_wait);
  void stop();
  std::vector<std::shared_ptr<ServiceCore>> services();
  /// Returns whether they were drained in time. It closes nothing.
  bool drain(const std::vector<std::shared_ptr<ServiceCore>>& services, Duration max_wait);
  void close();

 private:
  using Services = std::vector<std::weak_ptr<ServiceCore>>;

  /// Returns `is_done()`. While not `may_serve()`, it only waits.
  bool serve_until(Duration max_wait, transport::Condition is_done, transport::Condition may_serve);
  void await_signal(Node* home, std::uint64_t seen, Duration max_wait);
  void report_run();

  const dds::rpc::ServerParams params_;
  std::atomic<std::uint64_t> signals_ = 0;

  /// Never held while a participant's lock is taken.
  std::mutex mutex_;
  std::condition_variable signalled_;
  std::shared_ptr<Node> home_;
  /// Replaced rather than changed, so that `run` can go through it without the mutex.
  std::shared_ptr<const Services> services_ = std::make_shared<Services>();
  std::atomic<std::size_t> runners_ = 0;
  std::atomic<bool> has_run_ = false;
  std::atomic<bool> is_watched_ = false;
  std::atomic<bool> is_stopping_ = false;
  std::atomic<bool> is_closed_ = false;
  std::list<transport::Thread> pool_;
};

}  // namespace wirecall::detail
