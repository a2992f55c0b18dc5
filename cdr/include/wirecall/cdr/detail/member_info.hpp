#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <string_view>
#include <type_traits>

#include <wirecall/cdr/representation.hpp>

namespace wirecall::cdr::detail {

using MemberId = std::uint32_t;
inline constexpr MemberId max_member_id = 0x0fffffff;

/// A mutable union's discriminator is its member 0. Other unions have no ids on the wire, and are numbered as
/// Cyclone numbers them, which compares the ids.
constexpr MemberId first_member_id(bool is_union, Extensibility kind) {
  return is_union && kind == Extensibility::mutable_ ? 1 : 0;
}

/// The representations that a type allows. Empty allows all.
struct RepresentationSet {
  constexpr void add(Representation one) {
    bits |= static_cast<std::uint8_t>(1U << static_cast<unsigned>(one));
  }
  constexpr bool allows(Representation one) const {
    return bits == 0 || (bits >> static_cast<unsigned>(one) & 1U) != 0;
  }
  /// `usual` if that is allowed, and otherwise the other XCDR.
  constexpr Representation choose(Representation usual) const {
    if (allows(usual)) return usual;
    return usual == Representation::xcdr1 ? Representation::xcdr2 : Representation::xcdr1;
  }

  /// As in a DataRepresentationMask (XTypes 7.3.1.2.1.13).
  std::uint8_t bits = 0;
};

/// A `@min` or a `@max`. It holds a double for a floating-point member, and otherwise the integer modulo
/// 2^64.
struct Limit {
  enum class Kind : std::uint8_t { none, integer, real };

  template <class Number>
  static constexpr Kind kind_of = std::is_floating_point_v<Number> ? Kind::real : Kind::integer;

  template <class Number>
  static constexpr Limit of(Number value) {
    if constexpr (std::is_floating_point_v<Number>) {
      return {std::bit_cast<std::uint64_t>(static_cast<double>(value))};
    } else {
      return {static_cast<std::uint64_t>(value)};
    }
  }

  template <class Number>
  constexpr Number as() const {
    if constexpr (std::is_floating_point_v<Number>) {
      return static_cast<Number>(std::bit_cast<double>(bits));
    } else {
      return static_cast<Number>(bits);
    }
  }

  std::uint64_t bits = 0;
};

/// What is known of a struct's member or a union's branch, its C++ type aside.
struct MemberInfo {
  enum class IdSource : std::uint8_t { automatic, given, hashed };
  static constexpr std::size_t max_bounds = 8;

  std::string_view name;
  /// The type that declares it.
  std::string_view owner{};
  /// What a hashed id is the hash of, if not of `name`.
  std::string_view hashed_name{};
  std::string_view typedefs{};
  MemberId id = 0;
  IdSource id_source = IdSource::automatic;
  bool is_key = false;
  bool must_understand = false;
  bool is_uint8 = false;
  bool has_long_characters = false;
  TryConstruct try_construct = TryConstruct::discard;
  Limit::Kind min_kind = Limit::Kind::none;
  Limit::Kind max_kind = Limit::Kind::none;
  /// Each of these three has a bit for each of `bounds`, which says it of that collection's elements.
  std::uint8_t trimmed_elements = 0;
  std::uint8_t defaulted_elements = 0;
  std::uint8_t external_elements = 0;
  /// One for each string, sequence and map in the member's type, outermost first. Zero is unbounded.
  std::array<std::uint32_t, max_bounds> bounds{};
  /// Of the member itself if it is a number, and otherwise of its elements or its map's values.
  Limit min{};
  Limit max{};

  constexpr bool has_range() const { return min_kind != Limit::Kind::none || max_kind != Limit::Kind::none; }

  constexpr TryConstruct element_try_construct(std::size_t level) const {
    if (level >= max_bounds) return TryConstruct::discard;
    if ((trimmed_elements >> level & 1U) != 0) return TryConstruct::trim;
    return (defaulted_elements >> level & 1U) != 0 ? TryConstruct::use_default : TryConstruct::discard;
  }
};

/// A place within a member's type: which bound applies there, and whom to name when it is broken.
struct Site {
  const MemberInfo* member = nullptr;
  std::uint32_t level = 0;
  /// What the collection around it says of its elements.
  TryConstruct as_element = TryConstruct::discard;

  constexpr std::uint32_t bound() const { return level < MemberInfo::max_bounds ? member->bounds[level] : 0; }
  constexpr bool allows(std::size_t size) const { return bound() == 0 || size <= bound(); }
  constexpr bool trims() const {
    return (level == 0 ? member->try_construct : as_element) == TryConstruct::trim;
  }
  constexpr Site inner(std::size_t levels = 1) const {
    return {member, level + static_cast<std::uint32_t>(levels)};
  }
  /// The same for reading a sequence's elements or a map's values.
  constexpr Site element(std::size_t levels = 1) const {
    return {member, inner(levels).level, member->element_try_construct(level)};
  }
};

}  // namespace wirecall::cdr::detail
