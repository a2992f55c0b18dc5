#pragma once

#include <wirecall/discovery/detail/endpoint_data.hpp>
#include <wirecall/dynamic/dynamic_data.hpp>
#include <wirecall/xtypes/detail/model.hpp>

namespace wirecall::detail {

/// How the library gets from the dynamic classes to what is behind them, and back.
struct DynamicAccess {
  static const xtypes::SharedType& model(const DynamicType& type) { return type.type_; }
  /// Its structure must have been checked.
  static DynamicType type(xtypes::SharedType model) { return DynamicType{std::move(model)}; }

  /// Throws for a value that has no type.
  static DynamicRoot& root(const DynamicView& view);
  static const std::vector<std::size_t>& path(const DynamicView& view) { return view.path_; }
  static cdr::Buffer encode_for(const DynamicView& view, const DynamicType& reader) {
    return view.encode_for(reader);
  }
};

/// In quotes, and safe on a terminal. Bytes that are no UTF-8 are taken for Latin-1.
std::string json_string(std::string_view text);

/// The member that ROS 2 gives a message that has none.
inline constexpr std::string_view ros_filler = "structure_needs_at_least_one_member";
/// JSON as the tools of ROS 2 have it: a member that is left out takes its default, and the filler is not
/// shown.
DynamicData from_ros_json(const DynamicType& type, std::string_view text);
std::string to_ros_json(const DynamicData& value);
/// The hash that ROS 2 gives the type. Empty if it is not named like a message, or ROS 2 could not send it.
std::string ros_hash_of(const DynamicType& type);

/// Throws if only one of them has its header.
bool has_basic_headers(const DynamicType& request, const DynamicType& reply);
/// Nothing unless its type is known, with its members' names. It needs the participant's lock.
std::optional<DynamicType> type_of(const discovery::EndpointData& endpoint);

}  // namespace wirecall::detail
