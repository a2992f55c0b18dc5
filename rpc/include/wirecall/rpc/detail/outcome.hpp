#pragma once

#include <functional>
#include <future>
#include <memory>
#include <utility>

#include <wirecall/rtps/duration.hpp>

namespace wirecall::detail {

/// What is behind a future or a feed. It is ready when its next value, its end or its error can be had at
/// once.
class Outcome {
 public:
  virtual ~Outcome() = default;

  /// Returns whether it is ready.
  virtual bool await(Duration max_wait) = 0;
  /// Calls it once, when it is ready, on whichever thread makes it so. It must be quick and must not throw.
  virtual void then(std::function<void()> continuation) = 0;
  /// Nobody wants more of it.
  virtual void cancel() = 0;
};

/// Turns an outcome that is ready into a value, or throws its error.
template <class T>
using Extract = T (*)(Outcome&);

/// How the library gets at the parts of a future or a feed.
struct OutcomeAccess {
  template <class Holder>
  static const std::shared_ptr<Outcome>& outcome(const Holder& holder) {
    if (holder.outcome_ == nullptr) throw std::future_error{std::future_errc::no_state};
    return holder.outcome_;
  }

  template <class Holder>
  static auto extract(const Holder& holder) {
    return holder.extract_;
  }

  template <class Holder>
  static std::shared_ptr<Outcome>& place_of_outcome(Holder& holder) {
    return holder.outcome_;
  }

  template <class Holder>
  static auto release(Holder& holder) {
    outcome(holder);
    return std::pair{std::move(holder.outcome_), holder.extract_};
  }
};

}  // namespace wirecall::detail
