#pragma once

#include <string>

#include <wirecall/dds/detail/handle.hpp>

namespace wirecall {

namespace detail {
class GroupCore;
}

/// Requesters and repliers that are enabled and closed together. A member is never enabled while its group is
/// not. The group's name is the service name of members that are given no other.
class ServiceGroup : public detail::Handle<detail::GroupCore> {
 public:
  explicit ServiceGroup(std::string name, bool enabled = true);
  explicit ServiceGroup(std::nullptr_t) {}

  const std::string& name() const;
  bool is_enabled() const;

  /// Enables the group and every member. If one fails, the others are still enabled and the error is thrown.
  void enable();
  /// Closes every member. They, and the group, can be enabled again.
  void close();
};

}  // namespace wirecall
