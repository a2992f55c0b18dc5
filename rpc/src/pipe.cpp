#include <wirecall/dds/errors.hpp>
#include <wirecall/rpc/detail/pipe.hpp>

#include "served_call.hpp"

namespace wirecall::detail {

PipeBase::PipeBase(std::size_t capacity) : capacity_{capacity} {
  if (capacity == 0)
    throw dds::core::InvalidArgumentError{"the feed writer's capacity is zero; give at least 1"};
}

// Destroying a condition variable waits for the threads that wait on it, and a child of fork() has none of
// them.
PipeBase::~PipeBase() {
  if (birthplace_.is_inherited()) std::construct_at(&changed_);
}

PipeBase::Lock PipeBase::lock() const {
  if (birthplace_.is_inherited()) throw_inherited();
  return Lock{mutex_};
}

template <class Done>
bool PipeBase::wait(Lock& lock, Duration max_wait, Done done) {
  if (!max_wait.is_infinite()) return changed_.wait_for(lock, max_wait.to_chrono(), done);
  changed_.wait(lock, done);
  return true;
}

bool PipeBase::await(Duration max_wait) {
  Lock lock = this->lock();
  return wait(lock, max_wait, [&] { return is_ready(); });
}

void PipeBase::then(std::function<void()> continuation) {
  Lock lock = this->lock();
  std::swap(continuation_, continuation);
  if (is_ready()) publish(lock);
}

void PipeBase::cancel() {
  if (birthplace_.is_inherited()) return;
  const Lock lock = this->lock();
  is_cancelled_ = true;
  changed_.notify_all();
}

bool PipeBase::is_cancelled() const {
  const Lock lock = this->lock();
  return is_cancelled_;
}

bool PipeBase::end(const std::exception_ptr& error) {
  Lock lock = this->lock();
  if (std::exchange(has_ended_, true)) return false;
  error_ = error;
  publish(lock);
  return true;
}

void PipeBase::abandon() {
  if (birthplace_.is_inherited()) return;
  if (const Lock lock = this->lock(); has_ended_) return;
  end(std::make_exception_ptr(std::future_error{std::future_errc::broken_promise}));
}

bool PipeBase::await_room(Lock& lock, Duration max_wait) {
  const auto can_go_on = [&] { return size_ < capacity_ || has_ended_ || is_cancelled_; };
  if (max_wait.is_infinite() && !can_go_on() && CurrentCall::get() != nullptr) {
    throw dds::core::PreconditionNotMetError{
        "a handler waits for room in a FeedWriter, which takes a serving thread to make; write from another "
        "thread, "
        "use co_yield, or give write a time limit"};
  }
  wait(lock, max_wait, can_go_on);
  if (has_ended_) throw std::future_error{std::future_errc::promise_already_satisfied};
  return size_ < capacity_ && !is_cancelled_;
}

void PipeBase::publish(Lock& lock) {
  changed_.notify_all();
  const auto continuation = std::exchange(continuation_, {});
  lock.unlock();
  if (continuation) continuation();
}

bool PipeBase::count_taken() {
  if (size_ == 0) {
    if (error_) std::rethrow_exception(error_);
    return false;
  }
  --size_;
  changed_.notify_all();
  return true;
}

}  // namespace wirecall::detail
