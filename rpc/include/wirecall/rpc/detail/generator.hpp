#pragma once

#include <coroutine>
#include <exception>
#include <optional>

#include <wirecall/cdr/detail/local.hpp>
#include <wirecall/rpc/detail/outcome.hpp>

namespace wirecall::detail {

/// An outcome whose values a coroutine yields, each when it is asked for.
template <class T>
class Generator final : public Outcome {
 public:
  struct Promise {
    std::suspend_always initial_suspend() noexcept { return {}; }
    std::suspend_always final_suspend() noexcept { return {}; }
    std::suspend_always yield_value(T next)
      requires(!Large<T>)
    {
      *value = std::move(next);
      return {};
    }
    template <std::convertible_to<T> Next = T>
      requires Large<T>
    std::suspend_always yield_value(Next&& next) {
      value->emplace(std::forward<Next>(next));
      return {};
    }
    void return_void() {}
    void unhandled_exception() { error = std::current_exception(); }
    /// Nothing would resume it in its feed's name. To wait for something, write to a `FeedWriter`.
    template <class Awaited>
    void await_transform(Awaited&&) = delete;

    // Unoptimised, clang reserves stack for a promise as well as room in the coroutine's frame.
    Local<std::optional<T>> value;
    std::exception_ptr error;
  };

  Generator(std::coroutine_handle<> coroutine, Promise& promise) : coroutine_{coroutine}, promise_{promise} {}
  Generator(const Generator&) = delete;
  Generator& operator=(const Generator&) = delete;
  ~Generator() override { coroutine_.destroy(); }

  bool await(Duration /*max_wait*/) override { return true; }
  void then(std::function<void()> continuation) override { continuation(); }
  void cancel() override {}

  static std::optional<T> next(Outcome& outcome) {
    auto& self = static_cast<Generator&>(outcome);
    if (!self.coroutine_.done()) self.coroutine_.resume();
    if (self.promise_.error) std::rethrow_exception(self.promise_.error);
    Local<std::optional<T>> next{std::in_place, std::move(*self.promise_.value)};
    self.promise_.value->reset();
    return std::move(*next);
  }

 private:
  std::coroutine_handle<> coroutine_;
  Promise& promise_;
};

}  // namespace wirecall::detail
