#pragma once

#include <concepts>
#include <memory>
#include <type_traits>
#include <utility>

namespace wirecall {

/// A member that is kept on the heap, as IDL's `@external` asks, so that a type can contain itself. It is a
/// value: a copy is deep, and it is never null. On the wire it is just a `T`.
template <class T>
class External {
 public:
  using value_type = T;

  External() = default;
  // A template, so that asking what converts to this does not ask about a T that is still incomplete.
  template <class Value>
    requires std::same_as<std::remove_cvref_t<Value>, T>
  External(Value&& value) : value_{std::make_unique<T>(std::forward<Value>(value))} {}
  External(const External& other) : value_{other.value_ ? std::make_unique<T>(*other.value_) : nullptr} {}
  External(External&&) noexcept = default;
  External& operator=(External other) noexcept {
    value_.swap(other.value_);
    return *this;
  }

  // The default value is made only when it is asked for, since it may hold another External<T>.
  T& operator*() { return *(value_ ? value_ : value_ = std::make_unique<T>()); }
  const T& operator*() const {
    if (value_) return *value_;
    static const T* const default_value = new T{};
    return *default_value;
  }
  T* operator->() { return &**this; }
  const T* operator->() const { return &**this; }

  friend bool operator==(const External& a, const External& b) {
    return (!a.value_ && !b.value_) || *a == *b;
  }

 private:
  std::unique_ptr<T> value_;
};

}  // namespace wirecall
