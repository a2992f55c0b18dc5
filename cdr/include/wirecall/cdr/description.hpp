#pragma once

#include <concepts>
#include <optional>
#include <type_traits>
#include <utility>

#include <wirecall/cdr/detail/member_info.hpp>
#include <wirecall/cdr/representation.hpp>

// The words in which a C++ type is described as an IDL type. A description is what this function returns:
//
//   constexpr auto describe(wirecall::Type<Point>) {
//     using namespace wirecall;
//     return structure("geo::Point", member("x", &Point::x), member("y", &Point::y));
//   }
//
// It is a friend defined inside the type, or stands in the type's namespace or in `wirecall`.

// What the functions at the end of this file return. The names and the data of these classes may change;
// their member functions, each of which is an IDL annotation, will not.
namespace wirecall::cdr::detail {

/// `Target` is a pointer to a struct's member, or the labels of a union's branch.
template <class Target>
struct Member {
  MemberInfo info;
  Target target;

  /// The bounds of the strings, sequences and maps in the member's type, outermost first and a map's key
  /// before its value: `sequence<string<8>, 4>` is `bound(4, 8)`. Those left out are unbounded.
  template <std::integral... Sizes>
  constexpr Member bound(Sizes... sizes) && {
    static_assert(sizeof...(sizes) <= MemberInfo::max_bounds, "wirecall: a member takes at most 8 bounds");
    info.bounds = {static_cast<std::uint32_t>(sizes)...};
    return *this;
  }

  /// `@id`. Without it, a member's id is one more than that of the member before.
  constexpr Member id(std::uint32_t value) && {
    info.id = value;
    info.id_source = MemberInfo::IdSource::given;
    return *this;
  }

  /// `@hashid`: the id is the hash of `text`, or of the member's name.
  constexpr Member hashed_id(std::string_view text = {}) && {
    info.hashed_name = text;
    info.id_source = MemberInfo::IdSource::hashed;
    return *this;
  }

  /// `@key`
  constexpr Member key() &&
    requires std::is_member_object_pointer_v<Target>
  {
    info.is_key = true;
    return *this;
  }

  /// `@must_understand`: a reader whose mutable type lacks this member drops the sample.
  constexpr Member must_understand() &&
    requires std::is_member_object_pointer_v<Target>
  {
    info.must_understand = true;
    return *this;
  }

  /// `@try_construct`. Only a string, a sequence or a map can be trimmed.
  constexpr Member try_construct(TryConstruct action) && {
    info.try_construct = action;
    return *this;
  }

  /// `@try_construct` on the elements of a sequence or the values of a map. `level` is that collection's
  /// place among the bounds.
  constexpr Member element_try_construct(TryConstruct action, std::size_t level = 0) && {
    if (action == TryConstruct::trim) info.trimmed_elements |= static_cast<std::uint8_t>(1U << level);
    if (action == TryConstruct::use_default)
      info.defaulted_elements |= static_cast<std::uint8_t>(1U << level);
    return *this;
  }

  /// `@external` on those elements, which changes only the type's hash.
  constexpr Member external_elements(std::size_t level = 0) && {
    info.external_elements |= static_cast<std::uint8_t>(1U << level);
    return *this;
  }

  /// `@min`, for a number or for the numbers in a collection. It is checked as a bound is. Give a
  /// floating-point value for a floating-point member, and an integer for an integer.
  template <class Number>
    requires std::is_arithmetic_v<Number>
  constexpr Member min(Number least) && {
    info.min = Limit::of(least);
    info.min_kind = Limit::kind_of<Number>;
    return *this;
  }

  /// `@max`, likewise.
  template <class Number>
    requires std::is_arithmetic_v<Number>
  constexpr Member max(Number most) && {
    info.max = Limit::of(most);
    info.max_kind = Limit::kind_of<Number>;
    return *this;
  }

  /// The scoped names of the typedefs in the member's IDL type, which C++ forgets. They change no byte of
  /// data, but the type's hash. A comma goes one level in, to the element, or to a map's key and then its
  /// value; a space goes from a typedef to the one that it names.
  constexpr Member typedefs(std::string_view names) && {
    info.typedefs = names;
    return *this;
  }

  /// Its `std::uint8_t` is IDL's `uint8` rather than `octet`. That too changes only the hash.
  constexpr Member uint8() && {
    info.is_uint8 = true;
    return *this;
  }

  /// Its `std::u16string` is sent as ROS 2 sends a `wstring`: a count of characters, and four bytes for each.
  constexpr Member long_characters() && {
    info.has_long_characters = true;
    return *this;
  }
};

/// A struct or a union, as `Shape` tells. Without an annotation it is final, or the same as its base.
template <class Shape, std::size_t MemberCount>
struct Aggregate {
  std::string_view name;
  std::array<MemberInfo, MemberCount> members;
  Shape shape;
  std::optional<Extensibility> extensibility{};
  bool has_hashed_ids = false;
  bool is_nested = false;
  std::string_view discriminator_names{};
  bool has_discriminator_key = false;
  bool has_discriminator_fallback = false;
  RepresentationSet allowed{};

  /// `@appendable`
  constexpr Aggregate appendable() && {
    extensibility = Extensibility::appendable;
    return *this;
  }

  /// `@mutable`
  constexpr Aggregate mutable_() && {
    extensibility = Extensibility::mutable_;
    return *this;
  }

  /// `@autoid(HASH)`: each member without an id of its own gets the hash of its name.
  constexpr Aggregate hashed_ids() && {
    has_hashed_ids = true;
    return *this;
  }

  /// `@nested`, which changes only the type's hash.
  constexpr Aggregate nested() && {
    is_nested = true;
    return *this;
  }

  /// As a member's `typedefs`, for a union's discriminator.
  constexpr Aggregate discriminator_typedefs(std::string_view names) && {
    discriminator_names = names;
    return *this;
  }

  /// `@key` on a union's discriminator.
  constexpr Aggregate discriminator_key() && {
    has_discriminator_key = true;
    return *this;
  }

  /// `@try_construct(USE_DEFAULT)` on a union's discriminator: an unknown enumerator gives a new union.
  constexpr Aggregate discriminator_use_default() && {
    has_discriminator_fallback = true;
    return *this;
  }

  /// `@data_representation`: the only ones that a topic of this type may have.
  template <std::same_as<Representation>... More>
  constexpr Aggregate representations(Representation first, More... more) && {
    allowed.add(first);
    (allowed.add(more), ...);
    return *this;
  }
};

template <class Enum>
struct Enumerator {
  std::string_view name;
  Enum value;
};

template <class Enum, std::size_t Count>
struct Enumeration {
  using EnumType = Enum;

  std::string_view name;
  std::array<Enumerator<Enum>, Count> enumerators;
  unsigned bits = 32;
  bool is_appendable = false;
  std::size_t default_index = 0;

  /// `@appendable`: it matches versions of itself that have other enumerators.
  constexpr Enumeration appendable() && {
    is_appendable = true;
    return *this;
  }

  /// `@default_literal`. Without it the default is the first.
  constexpr Enumeration default_literal(Enum value) && {
    for (default_index = 0; enumerators.at(default_index).value != value;) ++default_index;
    return *this;
  }

  /// `@bit_bound`: up to 8 bits take one byte on the wire, up to 16 two, and up to 32 four.
  constexpr Enumeration bit_bound(unsigned count) && {
    bits = count;
    return *this;
  }
};

/// A bitmask's flag or a bitset's field.
struct BitField {
  std::string_view name;
  unsigned position = 0;
  unsigned width = 1;
  /// Of the type that a field is read as. Zero for a bool.
  unsigned value_bits = 0;
  bool is_signed = false;
};

template <class Holder, class Owner, std::size_t Count>
struct Bits {
  static_assert(std::is_unsigned_v<Holder> && !std::is_same_v<Holder, bool>,
                "wirecall: bits must be held in an unsigned integer");
  using HolderType = Holder;

  std::string_view name;
  Holder Owner::* holder;
  bool is_mask;
  std::array<BitField, Count> fields;
  unsigned bits = 8 * sizeof(Holder);
  bool is_appendable = false;

  /// `@bit_bound`, if it is less than the holder has.
  constexpr Bits bit_bound(unsigned count) && {
    bits = count;
    return *this;
  }

  /// `@appendable`, which changes only the type's hash.
  constexpr Bits appendable() && {
    is_appendable = true;
    return *this;
  }
};

// A flat list of member pointers: a std::tuple of some hundred takes seconds to compile.
template <std::size_t Index, class Pointer>
struct Slot {
  Pointer pointer;
};

template <class Base, class Indices, class... Pointers>
struct StructShape;

template <class Base, std::size_t... Index, class... Pointers>
struct StructShape<Base, std::index_sequence<Index...>, Pointers...> : Slot<Index, Pointers>... {
  using BaseType = Base;
};

template <class Base>
struct Extends {};

template <std::size_t Count>
struct Labels {
  std::array<std::int64_t, Count> values;
  bool is_default;
};

struct Label {
  std::int64_t value;
  std::size_t branch;
};

template <class DiscriminatorPointer, class VariantPointer, std::size_t LabelCount>
struct UnionShape {
  DiscriminatorPointer discriminator;
  VariantPointer variant;
  std::array<Label, LabelCount> labels{};
  std::size_t default_count = 0;
  std::size_t default_branch = 0;
};

}  // namespace wirecall::cdr::detail

namespace wirecall {

using cdr::Extensibility;
using cdr::TryConstruct;

/// Tells `describe` which type is meant.
template <class T>
struct Type {};

/// Skips a level in `bound`: `sequence<string<8>>` is `bound(unbounded, 8)`.
inline constexpr std::uint32_t unbounded = 0;

/// Names a struct's base, which has a description of its own.
template <class Base>
inline constexpr cdr::detail::Extends<Base> extends{};

/// A member of a struct. A `std::optional` is `@optional`.
template <class Value, class Owner>
constexpr auto member(std::string_view name, Value Owner::* pointer) {
  static_assert(std::is_object_v<Value> && !std::is_const_v<Value>,
                "wirecall: a member must be data that is not const");
  return cdr::detail::Member<Value Owner::*>{{.name = name}, pointer};
}

/// A struct whose members follow those of its base. `name` is the scoped IDL name.
template <class Base, class... Values, class... Owners>
constexpr auto structure(std::string_view name, cdr::detail::Extends<Base>,
                         const cdr::detail::Member<Values Owners::*>&... members) {
  using Shape = cdr::detail::StructShape<Base, std::index_sequence_for<Values...>, Values Owners::*...>;
  return cdr::detail::Aggregate<Shape, sizeof...(members)>{name, {members.info...}, {{members.target}...}};
}

/// A struct, with its members in their order on the wire. `name` is the scoped IDL name.
template <class... Values, class... Owners>
constexpr auto structure(std::string_view name, const cdr::detail::Member<Values Owners::*>&... members) {
  return wirecall::structure(name, extends<void>, members...);
}

/// A branch of a union, and the values of the discriminator that select it.
template <class First, class... More>
constexpr auto branch(std::string_view name, First label, More... more) {
  return cdr::detail::Member<cdr::detail::Labels<1 + sizeof...(more)>>{
      {.name = name}, {{static_cast<std::int64_t>(label), static_cast<std::int64_t>(more)...}, false}};
}

/// The branch selected by every value that no other branch names.
template <class... Values>
constexpr auto default_branch(std::string_view name, Values... labels) {
  return cdr::detail::Member<cdr::detail::Labels<sizeof...(labels)>>{
      {.name = name}, {{static_cast<std::int64_t>(labels)...}, true}};
}

/// A union, held as a discriminator and a `std::variant` with one alternative for each branch, in order.
/// A `std::monostate` before those stands for a discriminator that selects no branch.
template <class Discriminator, class Variant, class Owner, std::size_t... LabelCounts>
constexpr auto union_(std::string_view name, Discriminator Owner::* discriminator, Variant Owner::* variant,
                      const cdr::detail::Member<cdr::detail::Labels<LabelCounts>>&... branches) {
  using Shape = cdr::detail::UnionShape<Discriminator Owner::*, Variant Owner::*, (LabelCounts + ... + 0)>;
  Shape shape{discriminator, variant};
  std::size_t label = 0;
  std::size_t index = 0;
  [[maybe_unused]] const auto add = [&](const auto& labels) {
    for (const std::int64_t value : labels.values) shape.labels[label++] = {value, index};
    if (labels.is_default) {
      ++shape.default_count;
      shape.default_branch = index;
    }
    ++index;
  };
  (add(branches.target), ...);
  return cdr::detail::Aggregate<Shape, sizeof...(branches)>{name, {branches.info...}, shape};
}

template <class Enum>
  requires std::is_enum_v<Enum>
constexpr auto enumerator(std::string_view name, Enum value) {
  return cdr::detail::Enumerator<Enum>{name, value};
}

/// An enum. Values that are not listed are neither written nor read.
template <class Enum, std::same_as<Enum>... Same>
constexpr auto enumeration(std::string_view name, cdr::detail::Enumerator<Enum> first,
                           cdr::detail::Enumerator<Same>... more) {
  return cdr::detail::Enumeration<Enum, 1 + sizeof...(more)>{name, {first, more...}};
}

/// Names the bit of a bitmask at that position.
constexpr cdr::detail::BitField flag(std::string_view name, unsigned position) { return {name, position}; }

/// A bitmask, whose flags are the bits of `holder`. On the wire it is that number.
template <class Holder, class Owner, std::same_as<cdr::detail::BitField>... Flags>
constexpr auto bitmask(std::string_view name, Holder Owner::* holder, Flags... flags) {
  return cdr::detail::Bits<Holder, Owner, sizeof...(flags)>{name, holder, true, {flags...}};
}

/// Names `width` bits of a bitset from `position` up, which are read as a `Value`.
template <std::integral Value>
constexpr cdr::detail::BitField bitfield(std::string_view name, unsigned position, unsigned width) {
  return {name, position, width, std::is_same_v<Value, bool> ? 0 : 8 * unsigned{sizeof(Value)},
          std::is_signed_v<Value>};
}

/// A bitset, whose fields lie in `holder` from the lowest bit up. On the wire it is that number.
template <class Holder, class Owner, std::same_as<cdr::detail::BitField>... Fields>
constexpr auto bitset(std::string_view name, Holder Owner::* holder, Fields... fields) {
  return cdr::detail::Bits<Holder, Owner, sizeof...(fields)>{name, holder, false, {fields...}};
}

}  // namespace wirecall
