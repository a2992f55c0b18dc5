#pragma once

#include <atomic>
#include <condition_variable>
#include <thread>

#include <wirecall/rpc/detail/channel.hpp>

#include "replier_core.hpp"

namespace wirecall::detail {

class ServerCore;

/// A replier whose requests are operations of an object. A server's threads run them, or else the listener
/// thread.
class ServiceCore final : public ReplierCore, public std::enable_shared_from_this<ServiceCore> {
 public:
  ServiceCore(const EntitySettings& settings, const Channel& channel, std::shared_ptr<ServerCore> server);

  /// Joins the server and enables the service. Returns the application's pointer.
  EntityPointer start();

  /// Takes one step in a call that is answered later, and begins one request unless it is paused. Returns
  /// whether it did either. Never throws.
  bool serve_one();

  void set_paused(bool paused);
  bool is_paused() const { return is_paused_; }
  /// A thread has entered or left `Server::run` since `ServerCore::watch_runs`. It takes the lock.
  void note_run();

  void close() override;
  const ServerCore* server() const override { return server_.get(); }

  /// It and its companions.
  std::vector<std::shared_ptr<ServiceCore>> parts();
  bool drain(Duration max_wait);
  dds::rpc::future<bool> drain_async(Duration max_wait);

 private:
  Admission admit(rtps::Change& change, Labels& labels) override;
  void signal_work() override;
  void warn_if_never_run();
  void on_enabled() override;
  discovery::ServiceNote::State review_state() override;
  /// Has a change of state announced shortly. It needs the lock.
  void review_soon();
  void watch_server();

  const Dispatch serve_;
  const std::shared_ptr<ServerCore> server_;
  bool is_at_home_ = false;
  /// From when on a request shows that nobody is going to run the server.
  rtps::Instant warn_at_;
  /// When to look next whether a thread runs the server, and how long to wait between two looks.
  rtps::Instant look_at_ = rtps::never;
  rtps::Nanoseconds patience_ = std::chrono::milliseconds{500};
  /// The looks that have found no thread since one last ran the server.
  int idle_looks_ = 0;
  std::atomic<bool> is_paused_ = false;
  /// While they are equal there is nothing to do, which spares a server the lock.
  std::atomic<std::uint64_t> signals_ = 0;
  std::atomic<std::uint64_t> signals_when_idle_ = 0;

  /// Keeps closing and running operations apart, also when the participant has closed.
  std::mutex mutex_;
  std::condition_variable operation_ended_;
  std::vector<std::thread::id> serving_;
  std::size_t closers_ = 0;
};

}  // namespace wirecall::detail
