#pragma once

#include <condition_variable>
#include <exception>
#include <list>
#include <mutex>
#include <optional>

#include <wirecall/rpc/detail/outcome.hpp>
#include <wirecall/transport/detail/fork.hpp>

namespace wirecall::detail {

/// An outcome that the application fills: a bounded queue of values between threads, and its end.
class PipeBase : public Outcome {
 public:
  explicit PipeBase(std::size_t capacity);
  ~PipeBase() override;

  bool await(Duration max_wait) override;
  void then(std::function<void()> continuation) override;
  void cancel() override;

  bool is_cancelled() const;
  /// False if it had ended already.
  bool end(const std::exception_ptr& error = nullptr);
  void abandon();

 protected:
  using Lock = std::unique_lock<std::mutex>;

  /// Throws in a child of fork(), which does not have the thread at the other end.
  Lock lock() const;
  /// False if there is none in time, or nobody reads any more. Throws if it has ended.
  bool await_room(Lock& lock, Duration max_wait);
  /// Tells the reader, and releases the lock.
  void publish(Lock& lock);
  /// Counts one value as taken. False, or its error, if there is none.
  bool count_taken();

  const std::size_t capacity_;
  std::size_t size_ = 0;
  bool has_ended_ = false;
  bool is_cancelled_ = false;

 private:
  bool is_ready() const { return size_ != 0 || has_ended_; }
  template <class Done>
  bool wait(Lock& lock, Duration max_wait, Done done);

  transport::Birthplace birthplace_;
  mutable std::mutex mutex_;
  std::exception_ptr error_;
  std::condition_variable changed_;
  std::function<void()> continuation_;
};

template <class T>
class Pipe final : public PipeBase {
 public:
  using PipeBase::PipeBase;

  template <class Value>
  bool push(Value&& value, Duration max_wait) {
    Lock lock = this->lock();
    if (!await_room(lock, max_wait)) return false;
    values_.push_back(std::forward<Value>(value));
    ++size_;
    publish(lock);
    return true;
  }

  /// Never waits: if there is no room, the oldest value makes way.
  void push_over_oldest(T&& value) {
    Lock lock = this->lock();
    if (has_ended_ || is_cancelled_) return;
    values_.push_back(std::move(value));
    if (size_ == capacity_) values_.pop_front();
    size_ = values_.size();
    publish(lock);
  }

  /// The last value, for which there is always room.
  template <class Value>
  void end_with(Value&& value) {
    Lock lock = this->lock();
    if (has_ended_) throw std::future_error{std::future_errc::promise_already_satisfied};
    values_.push_back(std::forward<Value>(value));
    has_ended_ = true;
    ++size_;
    publish(lock);
  }

  static std::optional<T> pop(Outcome& outcome) {
    auto& pipe = static_cast<Pipe&>(outcome);
    const Lock lock = pipe.lock();
    if (!pipe.count_taken()) return std::nullopt;
    std::list<T> taken;
    taken.splice(taken.end(), pipe.values_, pipe.values_.begin());
    return std::optional<T>{std::in_place, std::move(taken.front())};
  }

 private:
  std::list<T> values_;
};

/// The writing end of a pipe. If it goes before the pipe has ended, the reader gets `broken_promise`.
template <class T>
class PipeWriter {
 public:
  explicit PipeWriter(std::size_t capacity) : pipe_{std::make_shared<Pipe<T>>(capacity)} {}
  PipeWriter(PipeWriter&&) noexcept = default;
  PipeWriter& operator=(PipeWriter other) noexcept {
    std::swap(pipe_, other.pipe_);
    std::swap(has_reader_, other.has_reader_);
    return *this;
  }
  ~PipeWriter() {
    if (pipe_ != nullptr) pipe_->abandon();
  }

  Pipe<T>& pipe() const {
    return pipe_ != nullptr ? *pipe_ : throw std::future_error{std::future_errc::no_state};
  }

  std::shared_ptr<Outcome> reader() {
    pipe();
    if (std::exchange(has_reader_, true)) throw std::future_error{std::future_errc::future_already_retrieved};
    return pipe_;
  }

 private:
  std::shared_ptr<Pipe<T>> pipe_;
  bool has_reader_ = false;
};

}  // namespace wirecall::detail
