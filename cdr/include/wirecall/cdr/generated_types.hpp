#pragma once

// What the types that wirecall-idl generates are built on.

#include <array>
#include <cstdint>
#include <exception>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include <wirecall/cdr/description.hpp>
#include <wirecall/cdr/external.hpp>

namespace wirecall::generated {

/// An array of any number of dimensions, with `element` in every place.
template <class Array, class Element>
constexpr Array filled(Element element) {
  if constexpr (std::is_same_v<Array, Element>) {
    return element;
  } else {
    Array array{};
    array.fill(generated::filled<typename Array::value_type>(element));
    return array;
  }
}

}  // namespace wirecall::generated
