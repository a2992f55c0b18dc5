#pragma once

#include <memory>
#include <new>
#include <type_traits>
#include <utility>
#include <variant>

#include <wirecall/cdr/detail/recycler.hpp>

// A type with a fixed array can be larger than a thread's stack. So our code never has a variable, a
// parameter or a temporary of a user's type, except through what is here.
namespace wirecall::cdr::detail {

/// A call holds a handful of values at once, and they must fit the smallest stack that we accept, of 64 KiB.
inline constexpr std::size_t largest_on_stack = 4096;

/// Never a reference or `void`.
template <class T>
concept Large = std::is_object_v<T> && (sizeof(T) > largest_on_stack);

/// The type of a parameter that is kept. A large value is not passed by value, since the caller would have to
/// copy it to its own stack.
template <class T>
using Given = std::conditional_t<Large<T>, const T&, T>;

/// Takes the place of a member in a type that is only described and never made. `T` is then not instantiated.
template <class T>
struct StandIn {};

/// Tells a `Local` to hold what a function returns.
inline constexpr struct ResultOf {
} result_of;

template <class T>
class InPlace {
 public:
  /// As `T value;`, which does not clear the memory of absent members.
  InPlace() {}  // NOLINT(modernize-use-equals-default): with a defaulted one, `InPlace{}` would clear it
  /// As `T value{parts...};`
  template <class... Parts>
  explicit InPlace(std::in_place_t /*tag*/, Parts&&... parts) : value_{std::forward<Parts>(parts)...} {}
  /// As `T value = make();`
  template <class Make>
  InPlace(ResultOf /*tag*/, Make&& make) : value_(make()) {}

  T& operator*() & { return value_; }
  T&& operator*() && { return std::move(value_); }
  T* operator->() { return std::addressof(value_); }

 private:
  T value_;
};

/// The same in memory that the thread keeps for its next large value.
template <class T>
class OffStack {
 public:
  OffStack() { construct(); }
  template <class Tag, class... Arguments>
    requires std::is_empty_v<Tag>
  explicit OffStack(Tag tag, Arguments&&... arguments) {
    construct(tag, std::forward<Arguments>(arguments)...);
  }
  OffStack(const OffStack& other) { construct(std::as_const(*other.held_)); }
  OffStack(OffStack&& other) noexcept { swap(other); }
  OffStack& operator=(OffStack other) noexcept {
    swap(other);
    return *this;
  }
  ~OffStack() {
    if (held_ != nullptr) std::destroy_at(held_);
  }

  T& operator*() & { return **held_; }
  T&& operator*() && { return std::move(**held_); }
  T* operator->() { return std::addressof(**held_); }

 private:
  template <class... Arguments>
  void construct(Arguments&&... arguments) {
    std::size_t room = sizeof(T) + alignof(T);
    void* place = scratch_.take(room);
    std::align(alignof(T), sizeof(T), place, room);
    held_ = ::new (place) InPlace<T>(std::forward<Arguments>(arguments)...);
  }

  void swap(OffStack& other) noexcept {
    scratch_.swap(other.scratch_);
    std::swap(held_, other.held_);
  }

  Scratch scratch_;
  InPlace<T>* held_ = nullptr;
};

/// A local variable of any size, used like a pointer.
template <class T>
using Local = std::conditional_t<Large<T>, OffStack<T>, InPlace<T>>;

/// Calls `use(make())`.
template <class Make, class Use>
void with_result(Make&& make, Use&& use) {
  if constexpr (Large<decltype(make())>) {
    use(*OffStack<std::remove_const_t<decltype(make())>>{result_of, make});
  } else {
    use(make());
  }
}

/// Does `target = make()`.
template <class Target, class Make>
void assign_result(Target& target, Make&& make) {
  using Value = std::remove_cvref_t<decltype(make())>;
  if constexpr (Large<Value>) {
    // Also for a reference, since std::variant assigns a copy by way of a second variant on the stack.
    target = *OffStack<Value>{result_of, make};
  } else {
    target = make();
  }
}

/// Does `variant.emplace<Index>()`. If a small alternative's constructor may throw, `emplace` would make a
/// second variant on the stack.
template <std::size_t Index, class Variant>
auto& select_alternative(Variant& variant) {
  using Alternative = std::variant_alternative_t<Index, Variant>;
  if constexpr (Large<Variant> && !Large<Alternative>) {
    return variant.template emplace<Index>(Alternative());
  } else {
    return variant.template emplace<Index>();
  }
}

}  // namespace wirecall::cdr::detail

namespace wirecall::detail {

using cdr::detail::assign_result;
using cdr::detail::Given;
using cdr::detail::Large;
using cdr::detail::Local;
using cdr::detail::result_of;
using cdr::detail::with_result;

}  // namespace wirecall::detail
