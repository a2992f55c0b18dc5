#pragma once

#include <wirecall/rpc/detail/pipe.hpp>
#include <wirecall/rpc/future.hpp>

namespace dds::rpc {

/// Gives a `future` its value later, from any thread, as `std::promise` does. An asynchronous operation
/// returns that future, and the reply is sent when it is ready.
template <class T>
class promise {
  using Value = std::conditional_t<std::is_void_v<T>, std::monostate, T>;

 public:
  future<T> get_future() { return {writer_.reader(), &extract}; }

  void set_value(const Value& value) { writer_.pipe().end_with(value); }
  void set_value(Value&& value) { writer_.pipe().end_with(std::move(value)); }
  void set_value()
    requires std::is_void_v<T>
  {
    set_value(Value{});
  }

  void set_exception(const std::exception_ptr& error) {
    if (!writer_.pipe().end(error)) throw std::future_error{std::future_errc::promise_already_satisfied};
  }

 private:
  static T extract(wirecall::detail::Outcome& outcome) {
    [[maybe_unused]] wirecall::detail::Local<std::optional<Value>> value{
        wirecall::detail::result_of, [&] { return wirecall::detail::Pipe<Value>::pop(outcome); }};
    if constexpr (!std::is_void_v<T>) return std::move(value->value());
  }

  wirecall::detail::PipeWriter<Value> writer_{1};
};

}  // namespace dds::rpc

namespace wirecall {
namespace detail {

template <class T, class Value>
dds::rpc::future<T> ready_with(Value&& value) {
  dds::rpc::promise<T> promise;
  promise.set_value(std::forward<Value>(value));
  return promise.get_future();
}

}  // namespace detail

/// A future that has its value already, for an asynchronous operation that can answer at once.
template <class T>
  requires(!detail::Large<T>)
dds::rpc::future<T> ready(T value) {
  return detail::ready_with<T>(std::move(value));
}
template <detail::Large T>
dds::rpc::future<T> ready(const T& value) {
  return detail::ready_with<T>(value);
}
template <detail::Large T>
  requires(!std::is_const_v<T>)
dds::rpc::future<T> ready(T&& value) {
  return detail::ready_with<T>(std::forward<T>(value));
}

dds::rpc::future<void> ready();

}  // namespace wirecall
