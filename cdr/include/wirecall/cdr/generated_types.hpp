#pragma once

// What the types that wirecall-idl generates are built on.

#include <array>
#include <cstdint>
#include <exception>
#include <limits>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include <wirecall/cdr/description.hpp>
#include <wirecall/cdr/detail/local.hpp>
#include <wirecall/cdr/external.hpp>

// clang compiles a constexpr function, as those of std::vector are, where it is first named. So nothing may
// construct or destroy a vector before its elements are defined, not even a member's `{}`. The member gets
// the same value without; g++ is given the braces so that it does not warn where the member is left out.
#if defined(__clang__)
#define WIRECALL_LATE_BRACES
#else
#define WIRECALL_LATE_BRACES \
  {                          \
  }
#endif

namespace wirecall::generated {

using cdr::detail::Given;

/// `T`, but only once the template that has the parameter `When` is used. The types that a large interface
/// implies are such templates, so that a file that does not name them need not compile their hundreds of
/// members.
template <class When, class T>
struct LazyType : std::type_identity<T> {};
/// With this for `When`, a type has its description but not the cost of its members.
struct OnlyDescribed;
template <class T>
struct LazyType<OnlyDescribed, std::optional<T>>
    : std::type_identity<cdr::detail::StandIn<std::optional<T>>> {};
template <class... Branches>
struct LazyType<OnlyDescribed, std::variant<Branches...>>
    : std::type_identity<cdr::detail::StandIn<std::variant<Branches...>>> {};
template <template <class> class Inner>
struct LazyType<OnlyDescribed, Inner<void>> : std::type_identity<Inner<OnlyDescribed>> {};
template <class When, class T>
using Lazy = typename LazyType<When, T>::type;

template <class Place, class Element>
constexpr void fill(Place& place, const Element& element) {
  if constexpr (std::is_same_v<Place, Element>) {
    place = element;
  } else if constexpr (requires { *place; }) {
    generated::fill(*place, element);
  } else {
    for (auto& part : place) generated::fill(part, element);
  }
}

template <class Place, class Element>
constexpr void fill_from(Place& place, const Element*& next) {
  if constexpr (std::is_same_v<Place, Element>) {
    place = *next++;
  } else {
    for (auto& part : place) generated::fill_from(part, next);
  }
}

// These return their one variable, which the compiler then builds in the caller's memory.

/// An array of any number of dimensions, which may be `External`, with `element` in every place.
template <class Array, class Element>
constexpr Array filled(const Element& element) {
  Array array{};
  generated::fill(array, element);
  return array;
}

/// An array of any number of dimensions with these elements in a row.
template <class Array, class Element>
constexpr Array listed(std::initializer_list<Element> elements) {
  Array array{};
  const Element* next = elements.begin();
  generated::fill_from(array, next);
  return array;
}

/// A union's variant that holds such an array as its alternative `Index`.
template <class Variant, std::size_t Index, class Element>
constexpr Variant filled(const Element& element) {
  Variant variant{std::in_place_index<Index>};
  generated::fill(std::get<Index>(variant), element);
  return variant;
}

/// What a union's setter does.
template <std::size_t Index, class Variant, class Value>
void set_branch(Variant& variant, Value&& value) {
  if constexpr (std::is_const_v<std::remove_reference_t<Value>>) {
    // The value may be a part of the branch that it replaces.
    using Copy = cdr::detail::Local<std::remove_cvref_t<Value>>;
    variant.template emplace<Index>(*Copy{cdr::detail::result_of, [&]() -> auto& { return value; }});
  } else {
    variant.template emplace<Index>(std::forward<Value>(value));
  }
}

/// The variant of a union that holds a type which is only declared so far. It starts with the alternative
/// `Initial` by itself, since the member can have no initializer. `Element` is the default of an enum there.
template <class Variant, std::size_t Initial, auto... Element>
struct LateVariant : Variant {
  using Variant::Variant;
  using Variant::operator=;

  LateVariant() : Variant{std::in_place_index<Initial>} {
    (generated::fill(std::get<Initial>(*this), Element), ...);
  }
  LateVariant(const Variant& other) : Variant{other} {}
  LateVariant(Variant&& other) : Variant{std::move(other)} {}
};

}  // namespace wirecall::generated

template <class Variant, std::size_t Initial, auto... Element>
struct std::variant_size<wirecall::generated::LateVariant<Variant, Initial, Element...>>
    : std::variant_size<Variant> {};
template <std::size_t Index, class Variant, std::size_t Initial, auto... Element>
struct std::variant_alternative<Index, wirecall::generated::LateVariant<Variant, Initial, Element...>>
    : std::variant_alternative<Index, Variant> {};
