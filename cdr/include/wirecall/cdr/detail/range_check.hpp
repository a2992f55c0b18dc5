#pragma once

#include <wirecall/cdr/detail/decoder.hpp>
#include <wirecall/cdr/detail/encoder.hpp>
#include <wirecall/cdr/detail/reflection.hpp>

// @min and @max. They are checked beside the codecs, so that a member without them costs nothing.
namespace wirecall::cdr::detail {

template <class T>
constexpr bool suits_range(const MemberInfo& info) {
  using Number = typename Innermost<T>::type;
  const auto suits = [](Limit::Kind kind) {
    return kind == Limit::Kind::none || (std::is_arithmetic_v<Number> && kind == Limit::kind_of<Number>);
  };
  return suits(info.min_kind) && suits(info.max_kind);
}

template <class T>
bool is_in_range(const T& value, const MemberInfo& info) {
  if constexpr (std::is_arithmetic_v<T>) {
    // NaN is in no range.
    return (info.min_kind == Limit::Kind::none || value >= info.min.as<T>()) &&
           (info.max_kind == Limit::Kind::none || value <= info.max.as<T>());
  } else if constexpr (Optional<T>) {
    return !value || is_in_range(*value, info);
  } else if constexpr (Boxed<T>) {
    return is_in_range(*value, info);
  } else {
    for (const auto& element : value) {
      if constexpr (Map<T>) {
        if (!is_in_range(element.second, info)) return false;
      } else {
        if (!is_in_range(element, info)) return false;
      }
    }
    return true;
  }
}

/// Before the member `Index` of a `T` is written.
template <class T, std::size_t Index>
void require_in_range([[maybe_unused]] const MemberType<T, Index>& value) {
  if constexpr (members_of<T>[Index].has_range()) {
    if (!is_in_range(value, members_of<T>[Index])) throw_out_of_range(members_of<T>[Index]);
  }
}

template <class T>
constexpr bool has_ranges() {
  for (const MemberInfo& info : members_of<T>) {
    if (info.has_range()) return true;
  }
  return false;
}

}  // namespace wirecall::cdr::detail
