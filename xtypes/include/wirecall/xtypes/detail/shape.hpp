#pragma once

#include <memory>
#include <span>

#include <wirecall/cdr/detail/reflection.hpp>
#include <wirecall/xtypes/detail/primitive.hpp>

// A compiled type's description as constant data, from which the library can build its model.
namespace wirecall::xtypes {

struct Model;
struct Type;

struct Shape {
  enum class Kind : std::uint8_t {
    primitive,
    string,
    wide_string,
    sequence,
    array,
    map,
    optional,
    external,
    enumeration,
    bitmask,
    bitset,
    structure,
    union_
  };

  struct Literal {
    std::string_view name;
    std::int64_t number;
  };

  Kind kind{};
  Primitive primitive{};
  bool has_hashed_ids = false;
  bool is_nested = false;
  bool has_default = false;
  bool has_discriminator_key = false;
  bool has_discriminator_fallback = false;
  cdr::detail::RepresentationSet representations{};
  cdr::Extensibility extensibility{};
  /// An array's length, or a bit bound.
  std::uint32_t size = 0;
  std::size_t default_index = 0;
  std::string_view name{};
  /// A struct's base, or a union's discriminator.
  const Shape* head = nullptr;
  std::string_view head_typedefs{};
  /// The element, a map's key and value, or the type of each member, inherited ones included.
  std::span<const Shape* const> parts{};
  std::span<const cdr::detail::MemberInfo> members{};
  std::span<const cdr::detail::Label> labels{};
  std::span<const Literal> enumerators{};
  std::span<const cdr::detail::BitField> fields{};
};

// A static member, so that a type that holds itself can take its address before it is defined.
template <class T>
struct ShapeOf {
  static const Shape value;
};

template <class... Parts>
inline constexpr std::array<const Shape*, sizeof...(Parts)> shapes_of{&ShapeOf<Parts>::value...};

template <class T>
constexpr Primitive primitive_of() {
  using cdr::detail::OneOf;
  if constexpr (std::is_floating_point_v<T>) {
    return OneOf<T, float> ? Primitive::float32 : OneOf<T, double> ? Primitive::float64 : Primitive::float128;
  } else if constexpr (OneOf<T, bool, unsigned char, std::byte>) {
    return OneOf<T, bool> ? Primitive::boolean : Primitive::octet;
  } else if constexpr (OneOf<T, char, char16_t>) {
    return OneOf<T, char> ? Primitive::char8 : Primitive::char16;
  } else {
    return integer_holding(8 * sizeof(T), std::is_signed_v<T>);
  }
}

template <class T>
inline constexpr auto literals_of = [] {
  constexpr const auto& enumerators = cdr::detail::description_of<T>.enumerators;
  std::array<Shape::Literal, enumerators.size()> literals{};
  for (std::size_t i = 0; i < literals.size(); ++i)
    literals[i] = {enumerators[i].name, static_cast<std::int64_t>(enumerators[i].value)};
  return literals;
}();

template <class T, std::size_t... Index>
constexpr Shape aggregate_shape(std::index_sequence<Index...>) {
  namespace cdr = cdr::detail;
  constexpr const auto& description = cdr::description_of<T>;
  Shape shape{.kind = cdr::Union<T> ? Shape::Kind::union_ : Shape::Kind::structure,
              .has_hashed_ids = description.has_hashed_ids,
              .is_nested = description.is_nested,
              .has_discriminator_key = description.has_discriminator_key,
              .has_discriminator_fallback = description.has_discriminator_fallback,
              .representations = description.allowed,
              .extensibility = cdr::extensibility<T>,
              .name = description.name,
              .head_typedefs = description.discriminator_names,
              .parts = shapes_of<cdr::MemberType<T, Index>...>,
              .members = cdr::members_of<T>};
  if constexpr (cdr::Derived<T>) shape.head = &ShapeOf<cdr::BaseOf<T>>::value;
  if constexpr (cdr::Union<T>) {
    shape.head = &ShapeOf<cdr::DiscriminatorOf<T>>::value;
    shape.labels = description.shape.labels;
    shape.has_default = description.shape.default_count != 0;
    shape.default_index = description.shape.default_branch;
  }
  return shape;
}

template <class T>
constexpr Shape named_shape() {
  using cdr::Extensibility;
  constexpr const auto& description = cdr::detail::description_of<T>;
  Shape shape{.extensibility = description.is_appendable ? Extensibility::appendable : Extensibility::final,
              .size = description.bits,
              .name = description.name};
  if constexpr (cdr::detail::Enum<T>) {
    shape.kind = Shape::Kind::enumeration;
    shape.enumerators = literals_of<T>;
    shape.default_index = description.default_index;
  } else {
    shape.kind = description.is_mask ? Shape::Kind::bitmask : Shape::Kind::bitset;
    shape.fields = description.fields;
  }
  return shape;
}

template <class T>
constexpr Shape make_shape() {
  namespace cdr = cdr::detail;
  using enum Shape::Kind;
  if constexpr (cdr::Primitive<T>) {
    return {primitive, primitive_of<T>()};
  } else if constexpr (cdr::String<T>) {
    return {std::is_same_v<T, std::string> ? string : wide_string};
  } else if constexpr (cdr::Optional<T>) {
    return {.kind = optional, .parts = shapes_of<typename cdr::OptionalValue<T>::type>};
  } else if constexpr (cdr::Sequence<T> || cdr::Boxed<T>) {
    return {.kind = cdr::Sequence<T> ? sequence : external, .parts = shapes_of<typename T::value_type>};
  } else if constexpr (cdr::Array<T>) {
    return {.kind = array, .size = std::tuple_size_v<T>, .parts = shapes_of<typename T::value_type>};
  } else if constexpr (cdr::Map<T>) {
    return {.kind = map, .parts = shapes_of<typename T::key_type, typename T::mapped_type>};
  } else if constexpr (cdr::Struct<T> || cdr::Union<T>) {
    return aggregate_shape<T>(cdr::MemberIndices<T>{});
  } else if constexpr (cdr::Enum<T> || cdr::Packed<T>) {
    return named_shape<T>();
  } else {
    return {};  // its codec says what is wrong with it
  }
}

template <class T>
constinit const Shape ShapeOf<T>::value = make_shape<T>();

std::shared_ptr<const Type> model_of(const Shape& shape);

}  // namespace wirecall::xtypes
