#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace wirecall::cdr::detail {

using MemberId = std::uint32_t;
inline constexpr MemberId max_member_id = 0x0fffffff;

/// What is known of a struct's member or a union's branch, its C++ type aside.
struct MemberInfo {
  enum class IdSource : std::uint8_t { automatic, given, hashed };
  static constexpr std::size_t max_bounds = 8;

  std::string_view name;
  /// The type that declares it.
  std::string_view owner{};
  /// What a hashed id is the hash of, if not of `name`.
  std::string_view hashed_name{};
  MemberId id = 0;
  IdSource id_source = IdSource::automatic;
  bool is_key = false;
  bool must_understand = false;
  /// One for each string, sequence and map in the member's type, outermost first. Zero is unbounded.
  std::array<std::uint32_t, max_bounds> bounds{};
};

/// A place within a member's type: which bound applies there, and whom to name when it is broken.
struct Site {
  const MemberInfo* member = nullptr;
  std::size_t level = 0;

  constexpr std::uint32_t bound() const { return level < MemberInfo::max_bounds ? member->bounds[level] : 0; }
  constexpr bool allows(std::size_t size) const { return bound() == 0 || size <= bound(); }
  constexpr Site inner(std::size_t levels = 1) const { return {member, level + levels}; }
};

}  // namespace wirecall::cdr::detail
