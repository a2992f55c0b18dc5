#pragma once

#include <chrono>
#include <future>
#include <memory>
#include <mutex>
#include <optional>
#include <utility>
#include <variant>

#include <wirecall/cdr/detail/local.hpp>
#include <wirecall/rpc/detail/outcome.hpp>

namespace wirecall::detail {

/// What `future` and `shared_future` have in common. The library has its functions, since they would
/// otherwise be compiled again for each type of result.
class FutureBase {
 public:
  FutureBase() = default;
  explicit FutureBase(std::shared_ptr<Outcome> outcome) noexcept;
  FutureBase(const FutureBase& other) noexcept;
  FutureBase(FutureBase&& other) noexcept = default;
  FutureBase& operator=(const FutureBase& other) noexcept;
  FutureBase& operator=(FutureBase&& other) noexcept;
  ~FutureBase();

  bool valid() const noexcept { return outcome_ != nullptr; }

  void wait() const;
  std::future_status wait_for(Duration max_wait) const;

  template <class Clock, class Length>
  std::future_status wait_until(const std::chrono::time_point<Clock, Length>& deadline) const {
    using Seconds = std::chrono::duration<double>;
    return wait_for(Seconds{deadline.time_since_epoch()} - Seconds{Clock::now().time_since_epoch()});
  }

 protected:
  friend struct OutcomeAccess;

  std::shared_ptr<Outcome> outcome_;
};

}  // namespace wirecall::detail

namespace dds::rpc {

template <class T>
class shared_future;

/// Has the members of `std::future`. It is a class of its own, unlike in DDS-RPC 7.11.1.4.13, because the
/// thread that waits on it reads the reply from the socket itself. Destroying it neither blocks nor cancels.
template <class T>
class future : public wirecall::detail::FutureBase {
 public:
  future() noexcept = default;
  /// For the library: `extract` turns a known outcome into the value, or throws its error.
  future(std::shared_ptr<wirecall::detail::Outcome> outcome, wirecall::detail::Extract<T> extract)
      : FutureBase{std::move(outcome)}, extract_{extract} {}
  future(FutureBase&& started, wirecall::detail::Extract<T> extract) noexcept
      : FutureBase{std::move(started)}, extract_{extract} {}
  future(future&&) noexcept = default;
  future& operator=(future&&) noexcept = default;

  T get() {
    wait();
    const future taken{std::move(*this)};
    return taken.extract_(*taken.outcome_);
  }

  shared_future<T> share() { return std::move(*this); }

 private:
  friend class shared_future<T>;
  friend struct wirecall::detail::OutcomeAccess;

  wirecall::detail::Extract<T> extract_ = nullptr;
};

/// Has the members of `std::shared_future`.
template <class T>
class shared_future : public wirecall::detail::FutureBase {
 public:
  shared_future() noexcept = default;
  shared_future(future<T>&& other)
      : FutureBase{std::move(other.outcome_)}, result_{std::make_shared<Result>(other.extract_)} {}

  /// Returns `const T&`, or nothing for `void`.
  decltype(auto) get() const {
    wait();
    const std::scoped_lock lock{result_->mutex};
    // An outcome that is an error is left as it was, and throws for every caller.
    if constexpr (std::is_void_v<T>) {
      result_->extract(*outcome_);
    } else {
      if (!result_->value)
        wirecall::detail::assign_result(result_->value, [this] { return result_->extract(*outcome_); });
      return std::as_const(*result_->value);
    }
  }

 private:
  struct Result {
    explicit Result(wirecall::detail::Extract<T> function) : extract{function} {}

    wirecall::detail::Extract<T> extract;
    std::mutex mutex;
    std::optional<std::conditional_t<std::is_void_v<T>, std::monostate, T>> value;
  };

  std::shared_ptr<Result> result_;
};

}  // namespace dds::rpc
