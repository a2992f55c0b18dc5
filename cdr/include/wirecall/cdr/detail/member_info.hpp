#pragma once

#include <array>
#include <cstdint>
#include <string_view>

#include <wirecall/cdr/representation.hpp>

namespace wirecall::cdr::detail {

using MemberId = std::uint32_t;
inline constexpr MemberId max_member_id = 0x0fffffff;

/// A mutable union's discriminator is its member 0. Other unions have no ids on the wire, and are numbered as
/// Cyclone numbers them, which compares the ids.
constexpr MemberId first_member_id(bool is_union, Extensibility kind) {
  return is_union && kind == Extensibility::mutable_ ? 1 : 0;
}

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
  TryConstruct try_construct = TryConstruct::discard;
  /// One for each string, sequence and map in the member's type, outermost first. Zero is unbounded.
  std::array<std::uint32_t, max_bounds> bounds{};
};

/// A place within a member's type: which bound applies there, and whom to name when it is broken.
struct Site {
  const MemberInfo* member = nullptr;
  std::size_t level = 0;

  constexpr std::uint32_t bound() const { return level < MemberInfo::max_bounds ? member->bounds[level] : 0; }
  constexpr bool allows(std::size_t size) const { return bound() == 0 || size <= bound(); }
  constexpr bool trims() const { return level == 0 && member->try_construct == TryConstruct::trim; }
  constexpr Site inner(std::size_t levels = 1) const { return {member, level + levels}; }
};

}  // namespace wirecall::cdr::detail
