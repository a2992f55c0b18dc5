#pragma once

#include <iterator>

#include <wirecall/rpc/detail/generator.hpp>
#include <wirecall/rpc/detail/pipe.hpp>

namespace wirecall {

/// The results of a `@feed` operation, in order. One thread at a time may read it. Destroying it cancels the
/// rest.
///
/// A service makes one as a coroutine with `co_yield`, which is resumed only while its caller has room, or
/// from a `FeedWriter`; or it passes on one that a client gave it.
template <class T>
class Feed {
 public:
  Feed() = default;
  /// For the library.
  Feed(std::shared_ptr<detail::Outcome> outcome, detail::Extract<std::optional<T>> extract)
      : outcome_{std::move(outcome)}, extract_{extract} {}
  Feed(Feed&&) noexcept = default;
  Feed& operator=(Feed other) noexcept {
    std::swap(outcome_, other.outcome_);
    extract_ = other.extract_;
    return *this;
  }
  ~Feed() {
    if (outcome_ != nullptr) outcome_->cancel();
  }

  /// Waits for the next result. Nothing at the end. If the call failed, this throws after the results that
  /// came.
  std::optional<T> next() {
    wait_for(Duration::infinite());
    return extract_(*outcome_);
  }

  /// Returns whether `next` would not wait.
  bool wait_for(Duration max_wait) const { return detail::OutcomeAccess::outcome(*this)->await(max_wait); }

  class iterator {
   public:
    using value_type = T;
    using difference_type = std::ptrdiff_t;

    explicit iterator(Feed& feed) : feed_{&feed}, value_{detail::result_of, [&] { return feed.next(); }} {}

    T& operator*() const { return **value_; }
    iterator& operator++() {
      detail::assign_result(*value_, [this] { return feed_->next(); });
      return *this;
    }
    void operator++(int) { ++*this; }
    bool operator==(std::default_sentinel_t /*end*/) const { return !*value_; }

   private:
    Feed* feed_;
    mutable detail::Local<std::optional<T>> value_;
  };

  iterator begin() { return iterator{*this}; }
  std::default_sentinel_t end() const { return {}; }

  struct promise_type : detail::Generator<T>::Promise {
    Feed get_return_object() {
      using Generator = detail::Generator<T>;
      return {std::make_shared<Generator>(std::coroutine_handle<promise_type>::from_promise(*this), *this),
              &Generator::next};
    }
  };

 private:
  friend struct detail::OutcomeAccess;

  std::shared_ptr<detail::Outcome> outcome_;
  detail::Extract<std::optional<T>> extract_ = nullptr;
};

/// Fills a feed from any thread, for results that come in their own time. If it is destroyed before `close`
/// or `fail`, the feed ends in an error.
template <class T>
class FeedWriter {
 public:
  /// `capacity`: the results that it holds while the caller has no room.
  explicit FeedWriter(std::size_t capacity = 16) : writer_{capacity} {}

  /// Once.
  Feed<T> get_feed() { return {writer_.reader(), &detail::Pipe<T>::pop}; }

  /// Waits for room. False if the result was not taken: the time is up, or the feed `is_cancelled`.
  /// In a handler, a wait without a limit throws `dds::core::PreconditionNotMetError`.
  bool write(T result, Duration max_wait = Duration::infinite())
    requires(!detail::Large<T>)
  {
    return writer_.pipe().push(std::move(result), max_wait);
  }
  /// The same for a result that is too large to be passed on the stack.
  bool write(const T& result, Duration max_wait = Duration::infinite())
    requires detail::Large<T>
  {
    return writer_.pipe().push(result, max_wait);
  }
  bool write(T&& result, Duration max_wait = Duration::infinite())
    requires detail::Large<T>
  {
    return writer_.pipe().push(std::move(result), max_wait);
  }

  /// Whether nobody reads the feed any more.
  bool is_cancelled() const { return writer_.pipe().is_cancelled(); }

  void close() { writer_.pipe().end(); }
  /// Ends the feed as if its operation had thrown.
  void fail(const std::exception_ptr& error) { writer_.pipe().end(error); }

 private:
  detail::PipeWriter<T> writer_;
};

}  // namespace wirecall
