#pragma once

#include <functional>
#include <tuple>

#include <wirecall/cdr/codec.hpp>
#include <wirecall/dds/errors.hpp>
#include <wirecall/xtypes/detail/shape.hpp>

// From the ways in which C++ passes a value to the value on the wire, and back.
namespace wirecall::detail {

template <class T>
struct WireOf {
  static_assert(
      !std::is_pointer_v<T>,
      "wirecall: a raw pointer cannot be an argument or a result, since nobody would own what it points to; "
      "use a value, a reference, std::unique_ptr or std::shared_ptr");
  using type = std::conditional_t<std::is_same_v<T, std::string_view>, std::string, T>;
};
template <class T>
struct WireOf<std::shared_ptr<T>> : WireOf<std::remove_const_t<T>> {};
template <class T>
struct WireOf<std::unique_ptr<T>> : WireOf<std::remove_const_t<T>> {};

/// What travels for a parameter or a result of that type.
template <class T>
using Wire = typename WireOf<std::remove_cvref_t<T>>::type;

template <class T>
concept SmartPointer = requires(std::remove_cvref_t<T> pointer) {
  typename decltype(pointer)::element_type;
  pointer.get();
};

template <class T>
concept WritableReference = std::is_same_v<T, Wire<T>&>;

inline constexpr cdr::detail::MemberInfo any_value{.name = "value"};

template <class T>
void write_value(cdr::detail::Encoder& out, const T& value) {
  if constexpr (SmartPointer<T>) {
    if (value == nullptr)
      throw dds::core::InvalidArgumentError{
          "a null pointer cannot be sent; for a value that may be absent use std::optional"};
    detail::write_value(out, *value);
  } else if constexpr (std::is_convertible_v<const T&, std::string_view>) {
    out.put_string(std::string_view{value}, {&any_value});
  } else {
    cdr::detail::write_in_order(out, value, {&any_value});
  }
}

template <class T>
void read_value(cdr::detail::Decoder& in, T& value) {
  cdr::detail::read_in_order(in, value, {&any_value});
}

/// Hands a value that has arrived to a parameter or a result of type `T`.
template <class T>
decltype(auto) pass_as(Wire<T>& value) {
  if constexpr (SmartPointer<T>) {
    return std::remove_cvref_t<T>{std::make_unique<Wire<T>>(std::move(value))};
  } else if constexpr (std::is_lvalue_reference_v<T>) {
    return (value);
  } else {
    return std::move(value);
  }
}

using Shapes = std::span<const xtypes::Shape* const>;
using WriteValues = std::function<void(cdr::detail::Encoder&)>;
using ReadValues = std::function<void(cdr::detail::Decoder&)>;

template <class T>
inline constexpr const xtypes::Shape* shape_of = &xtypes::ShapeOf<Wire<T>>::value;

}  // namespace wirecall::detail
