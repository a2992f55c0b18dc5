#pragma once

#include <wirecall/rtps/detail/wire.hpp>
#include <wirecall/xtypes/detail/type_object.hpp>

// Which stacks are told the definition of a type. Cyclone never matches an endpoint whose TypeObjects it
// cannot read, where without them it goes by the type's name.
namespace wirecall::discovery {

enum class TypeAudience {
  all,
  /// wirecall, and the stacks that have the quirk `reads_later_types`.
  later_stacks,
  wirecall,
  /// A TypeObject would describe other bytes than the type has.
  nobody
};

/// `objects` are those of the type and of all that it uses.
TypeAudience audience_of(const xtypes::Type& type, const std::vector<xtypes::TypeObject>& objects);

/// The same for an endpoint that gives its type that name. The releases of ROS 2 describe one type in
/// different ways or not at all, so they are left to go by the name.
TypeAudience audience_under(std::string_view type_name, TypeAudience of_type);

/// What one of our announcements says of its type.
struct PrivateType {
  std::string_view name;
  /// Empty unless it is in the private parameter.
  rtps::Bytes information;
};
PrivateType private_type_in(rtps::Bytes announcement);
/// The announcement with that information in the standard's parameter instead.
rtps::Buffer made_public(rtps::Bytes announcement, rtps::Bytes information);

}  // namespace wirecall::discovery
