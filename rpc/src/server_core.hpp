#pragma once

#include <atomic>
#include <condition_variable>

#include <wirecall/dds/detail/node.hpp>
#include <wirecall/rpc/service.hpp>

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

  void run(Duration max_wait);
  void stop();
  void close();

 private:
  using Services = std::vector<std::weak_ptr<ServiceCore>>;

  void await_signal(Node* home, std::uint64_t seen, Duration max_wait);

  const dds::rpc::ServerParams params_;
  std::atomic<std::uint64_t> signals_ = 0;

  /// Never held while a participant's lock is taken.
  std::mutex mutex_;
  std::condition_variable signalled_;
  std::shared_ptr<Node> home_;
  /// Replaced rather than changed, so that `run` can go through it without the mutex.
  std::shared_ptr<const Services> services_ = std::make_shared<Services>();
  std::size_t runners_ = 0;
  bool is_stopping_ = false;
  bool is_closed_ = false;
};

}  // namespace wirecall::detail
