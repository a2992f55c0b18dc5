#pragma once

#include <condition_variable>
#include <functional>
#include <thread>
#include <vector>

#include <wirecall/rtps/detail/log.hpp>
#include <wirecall/transport/detail/transport.hpp>

namespace wirecall::detail {

/// The application's code for one reader. It returns whether it wants to be called again.
using Listener = std::shared_ptr<const std::function<bool()>>;

/// The listeners that are due. They run one at a time, in turn, and never under the lock.
class ListenerQueue {
 public:
  bool empty() const { return due_.empty(); }
  bool is_running_on_this_thread() const {
    return running_ != nullptr && thread_ == std::this_thread::get_id();
  }

  void schedule(const Listener& listener);
  void run_next(transport::Lock& lock, rtps::Log& log);

  /// On return the listener is not due and, unless it is the caller, not running. May release the lock.
  void cancel(transport::Lock& lock, const Listener& listener);

 private:
  std::vector<Listener> due_;
  const void* running_ = nullptr;
  bool running_is_cancelled_ = false;
  rtps::FaultCounts failures_;
  std::thread::id thread_;
  std::condition_variable finished_;
};

}  // namespace wirecall::detail
