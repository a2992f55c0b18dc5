#include "parameter_values.hpp"

#include <cmath>

#include <fmt/core.h>

namespace wirecall::detail::ros2 {
namespace {

using dds::core::InvalidArgumentError;

/// Nothing if a parameter has no such type.
std::optional<ParameterType> scalar_type_of(TypeKind kind) {
  if (kind == TypeKind::boolean) return ParameterType::boolean;
  if (kind == TypeKind::octet || (kind >= TypeKind::int8 && kind <= TypeKind::uint64))
    return ParameterType::integer;
  if (kind >= TypeKind::float32 && kind <= TypeKind::float128) return ParameterType::real;
  if (kind == TypeKind::string || kind == TypeKind::wide_string || kind == TypeKind::enumeration)
    return ParameterType::string;
  return std::nullopt;
}

std::string_view name_of(ParameterType type) {
  constexpr std::array names{"no value",       "a bool",        "an integer",   "a double",
                             "a string",       "a byte array",  "a bool array", "an integer array",
                             "a double array", "a string array"};
  const auto index = static_cast<std::size_t>(type);
  return index < names.size() ? names.at(index) : "an unknown type";
}

template <class T>
void read_elements(const DynamicView& list, std::vector<T>& elements) {
  for (std::size_t i = 0; i < list.size(); ++i) elements.push_back(list[i].get<T>());
}

template <class T>
void assign_one(DynamicRef to, const T& value) {
  if constexpr (std::is_floating_point_v<T>) {
    const bool overflows =
        std::isfinite(value) && std::abs(value) > double{std::numeric_limits<float>::max()};
    if (overflows && to.type().kind() == TypeKind::float32)
      throw InvalidArgumentError{fmt::format("a float cannot hold {}", value)};
  }
  to = value;
}

template <class T>
void assign_elements(DynamicRef& list, const std::vector<T>& elements) {
  if (list.type().kind() == TypeKind::sequence) {
    list.resize(elements.size());
  } else if (list.type().bound() != elements.size()) {
    throw InvalidArgumentError{
        fmt::format("it has {} elements, and {} were given", list.type().bound(), elements.size())};
  }
  for (std::size_t i = 0; i < elements.size(); ++i) assign_one<T>(list[i], elements[i]);
}

}  // namespace

ParameterType parameter_type_of(const DynamicType& type) {
  if (type.kind() != TypeKind::sequence && type.kind() != TypeKind::array)
    return scalar_type_of(type.kind()).value_or(ParameterType::string);
  const TypeKind element = type.element_type().kind();
  if (element == TypeKind::octet || element == TypeKind::uint8) return ParameterType::byte_array;
  switch (scalar_type_of(element).value_or(ParameterType::not_set)) {
    case ParameterType::boolean: return ParameterType::boolean_array;
    case ParameterType::integer: return ParameterType::integer_array;
    case ParameterType::real: return ParameterType::real_array;
    case ParameterType::string: return ParameterType::string_array;
    default: return ParameterType::string;
  }
}

ParameterValue to_parameter(const DynamicView& value) try {
  const ParameterType type = value.has_value() ? parameter_type_of(value.type()) : ParameterType::not_set;
  ParameterValue it{static_cast<std::uint8_t>(type)};
  switch (type) {
    case ParameterType::not_set: break;
    case ParameterType::boolean: it.bool_value = value.get<bool>(); break;
    case ParameterType::integer: it.integer_value = value.get<std::int64_t>(); break;
    case ParameterType::real: it.double_value = value.get<double>(); break;
    case ParameterType::string:
      it.string_value = scalar_type_of(value.type().kind()) ? value.get<std::string>() : value.to_json();
      break;
    case ParameterType::byte_array: read_elements(value, it.byte_array_value); break;
    case ParameterType::boolean_array: read_elements(value, it.bool_array_value); break;
    case ParameterType::integer_array: read_elements(value, it.integer_array_value); break;
    case ParameterType::real_array: read_elements(value, it.double_array_value); break;
    case ParameterType::string_array: read_elements(value, it.string_array_value); break;
  }
  return it;
} catch (const InvalidArgumentError&) {
  return {};
}

void assign(DynamicRef to, const ParameterValue& value) try {
  const ParameterType given{value.type};
  const ParameterType wanted = parameter_type_of(to.type());
  // People write 2 for 2.0.
  const bool is_widened = (given == ParameterType::integer && wanted == ParameterType::real) ||
                          (given == ParameterType::integer_array &&
                           (wanted == ParameterType::real_array || wanted == ParameterType::byte_array));
  if (given != wanted && !is_widened)
    throw InvalidArgumentError{fmt::format("it takes {}, and {} was given", name_of(wanted), name_of(given))};
  switch (given) {
    case ParameterType::not_set: break;
    case ParameterType::boolean: to = value.bool_value; break;
    case ParameterType::integer: to = value.integer_value; break;
    case ParameterType::real: return assign_one(to, value.double_value);
    case ParameterType::string:
      if (scalar_type_of(to.type().kind())) {
        to = value.string_value;
      } else {
        to = DynamicData::from_json(to.type(), value.string_value);
      }
      break;
    case ParameterType::byte_array: return assign_elements(to, value.byte_array_value);
    case ParameterType::boolean_array: return assign_elements(to, value.bool_array_value);
    case ParameterType::integer_array: return assign_elements(to, value.integer_array_value);
    case ParameterType::real_array: return assign_elements(to, value.double_array_value);
    case ParameterType::string_array: return assign_elements(to, value.string_array_value);
  }
} catch (const InvalidArgumentError& error) {
  // The path that a dynamic value names begins with the box, which the user knows nothing of.
  constexpr std::string_view box = "value.";
  const std::string_view what = error.what();
  throw InvalidArgumentError{
      std::string{what.starts_with(box) ? "the " + std::string{what.substr(box.size())} : what}};
}

}  // namespace wirecall::detail::ros2
