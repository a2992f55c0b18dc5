#pragma once

// wirecall with standalone Asio: a participant on your io_context, completion tokens and coroutines. No other
// header includes Asio. Use the version and the ASIO_* settings that wirecall was built with.

// Asio 1.22 does not see that clang has C++20's coroutines.
#if defined(__clang__) && !defined(ASIO_HAS_CO_AWAIT)
#define ASIO_HAS_CO_AWAIT 1
#define ASIO_HAS_STD_COROUTINE 1
#endif

// First, since Asio 1.22 uses std::exchange without including it.
#include <utility>

#include <asio/associated_cancellation_slot.hpp>
#include <asio/awaitable.hpp>
#include <asio/co_spawn.hpp>
#include <asio/io_context.hpp>
#include <asio/post.hpp>
#include <asio/use_awaitable.hpp>

#include <wirecall/dds/detail/loop.hpp>
#include <wirecall/rpc.hpp>

namespace wirecall {
namespace detail {

template <class T>
struct Completion {
  using Signature = void(std::exception_ptr, T);

  template <class Handler>
  static void invoke(Handler handler, Outcome& outcome, Extract<T> extract) {
    std::exception_ptr error;
    Local<T> value{std::in_place};
    try {
      detail::assign_result(*value, [&] { return extract(outcome); });
    } catch (...) {
      error = std::current_exception();
    }
    std::move(handler)(error, std::move(*value));
  }
};

template <>
struct Completion<void> {
  using Signature = void(std::exception_ptr);

  template <class Handler>
  static void invoke(Handler handler, Outcome& outcome, Extract<void> extract) {
    std::exception_ptr error;
    try {
      extract(outcome);
    } catch (...) {
      error = std::current_exception();
    }
    std::move(handler)(error);
  }
};

template <class T, class Handler>
void complete_when_ready(Handler handler, const std::shared_ptr<Outcome>& outcome, Extract<T> extract) {
  static_assert(!std::is_same_v<asio::associated_executor_t<Handler>, asio::system_executor>,
                "wirecall: say where the callback is to run, with asio::bind_executor");
  if (auto slot = asio::get_associated_cancellation_slot(handler); slot.is_connected()) {
    slot.assign([weak = std::weak_ptr{outcome}](asio::cancellation_type type) {
      const auto pending = weak.lock();
      if (pending != nullptr && (type & asio::cancellation_type::terminal) != asio::cancellation_type::none)
        pending->cancel();
    });
  }
  auto executor =
      asio::prefer(asio::get_associated_executor(handler), asio::execution::outstanding_work.tracked);
  // The handler is handed on whole, so that nothing of it is destroyed on a thread of the protocol.
  outcome->then([executor, outcome, extract, held = std::make_shared<Handler>(std::move(handler))]() mutable {
    asio::post(std::move(executor), [outcome, extract, held = std::move(held)] {
      asio::get_associated_cancellation_slot(*held).clear();
      Completion<T>::invoke(std::move(*held), *outcome, extract);
    });
  });
}

template <class T, class Token>
auto async_extract(std::shared_ptr<Outcome> outcome, Extract<T> extract, Token token) {
  return asio::async_initiate<Token, typename Completion<T>::Signature>(
      [outcome = std::move(outcome), extract](auto handler) {
        complete_when_ready(std::move(handler), outcome, extract);
      },
      token);
}

/// Takes a large result to the heap, since `asio::co_spawn` would copy it to the stack.
template <class T>
asio::awaitable<std::unique_ptr<T>> result_on_heap(asio::awaitable<T> coroutine) {
#if defined(__clang__)
  // clang would keep a temporary on the stack.
  co_return std::unique_ptr<T>{new T(co_await std::move(coroutine))};
#else
  // g++ keeps it in the coroutine's frame, and version 12 miscompiles `co_await` within `new`.
  co_return std::make_unique<T>(co_await std::move(coroutine));
#endif
}

}  // namespace detail

/// A participant with no thread: `loop` runs its protocol, its listeners and the operations of services that
/// have no server. The loop must outlive it, and has work until it closes. Blocking calls work from any
/// thread, but nothing else runs on that thread meanwhile.
inline DomainParticipant participant_on(asio::io_context& loop, const ParticipantSettings& settings = {}) {
  return detail::start_on_loop(loop, settings);
}

/// Completes with `(std::exception_ptr, T)` on the token's executor when the future is ready. Terminal
/// cancellation cancels the call.
template <class T, class Token = asio::use_awaitable_t<>>
auto async_get(dds::rpc::future<T> future, Token&& token = {}) {
  auto [outcome, extract] = detail::OutcomeAccess::release(future);
  return detail::async_extract(std::move(outcome), extract, std::forward<Token>(token));
}

/// The same for `feed.next()`.
template <class T, class Token = asio::use_awaitable_t<>>
auto async_next(Feed<T>& feed, Token&& token = {}) {
  using Access = detail::OutcomeAccess;
  return detail::async_extract(Access::outcome(feed), Access::extract(feed), std::forward<Token>(token));
}

/// Runs a coroutine on an executor or an io_context. An asynchronous operation returns the future.
template <class Where, class T>
dds::rpc::future<T> spawn(Where&& where, asio::awaitable<T> coroutine) {
  dds::rpc::promise<T> promise;
  dds::rpc::future<T> future = promise.get_future();
  if constexpr (detail::Large<T>) {
    asio::co_spawn(std::forward<Where>(where), detail::result_on_heap(std::move(coroutine)),
                   [promise = std::move(promise)](const std::exception_ptr& error, auto box) mutable {
                     error ? promise.set_exception(error) : promise.set_value(std::move(*box));
                   });
  } else {
    asio::co_spawn(std::forward<Where>(where), std::move(coroutine),
                   [promise = std::move(promise)](const std::exception_ptr& error, auto... value) mutable {
                     error ? promise.set_exception(error) : promise.set_value(std::move(value)...);
                   });
  }
  return future;
}

}  // namespace wirecall
