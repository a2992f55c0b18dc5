#pragma once

#include <stdexcept>

#include <wirecall/xtypes/detail/model.hpp>

namespace wirecall::xtypes {

namespace limits {
/// Types within types, typedefs and bases.
inline constexpr std::size_t type_depth = 128;
/// The values in a new value of a type, with all its members and array elements.
inline constexpr std::uint64_t type_weight = std::uint64_t{1} << 28;
inline constexpr std::size_t type_members = 4096;
}  // namespace limits

struct InvalidType : std::runtime_error {
  using runtime_error::runtime_error;
};

/// Whether it can be the @min or the @max of a member of that type.
bool is_limit_of(const Value& limit, const Type& type);

/// Throws if a type, or one that it uses, holds itself by value or is beyond the limits. Until it has passed,
/// a type from outside is not safe to walk.
void check_structure(const Type& type);

/// Throws if a declaration, whose structure is in order, breaks a rule of the type system.
void check_rules(const Declaration& declaration);

}  // namespace wirecall::xtypes
