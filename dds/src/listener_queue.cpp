#include <algorithm>
#include <optional>

#include <wirecall/dds/detail/handle.hpp>
#include <wirecall/dds/detail/listener_queue.hpp>

namespace wirecall::detail {

void ListenerQueue::schedule(const Listener& listener) {
  if (std::ranges::find(due_, listener) == due_.end()) due_.push_back(listener);
}

void ListenerQueue::run_next(transport::Lock& lock, rtps::Log& log) {
  Listener listener = std::move(due_.front());
  due_.erase(due_.begin());
  running_ = listener.get();
  running_is_cancelled_ = false;
  thread_ = std::this_thread::get_id();

  lock.unlock();
  const transport::Birthplace birthplace;
  bool again = false;
  std::optional<std::string> failure;
  try {
    again = (*listener)();
  } catch (const std::exception& error) {
    failure = rtps::quote(error.what());
  } catch (...) {
    failure = "something that is no std::exception";
  }
  // The listener has called fork(), and the child has returned into its parent's participant.
  if (birthplace.is_inherited()) throw_inherited();
  lock.lock();

  if (running_is_cancelled_) {
    // This may be the last reference, and what the listener has captured is the user's code too.
    lock.unlock();
    listener.reset();
    lock.lock();
  } else if (again) {
    schedule(listener);
  }
  running_ = nullptr;
  finished_.notify_all();
  if (failure && rtps::is_worth_logging(failures_.count(*failure)))
    log.add(rtps::Log::Level::error, "a listener threw " + *failure);
}

void ListenerQueue::cancel(transport::Lock& lock, const Listener& listener) {
  std::erase(due_, listener);
  if (listener == nullptr || running_ != listener.get()) return;
  running_is_cancelled_ = true;
  if (thread_ != std::this_thread::get_id()) finished_.wait(lock, [&] { return running_ != listener.get(); });
}

}  // namespace wirecall::detail
