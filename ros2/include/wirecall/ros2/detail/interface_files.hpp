#pragma once

#include <wirecall/dynamic/dynamic_type.hpp>

// The interface files of an installed ROS 2. A build without dynamic types does not have this.
namespace wirecall::detail::ros2 {

/// The type that has this name in DDS, such as "std_srvs::srv::dds_::Trigger_Request_", from the first prefix
/// of AMENT_PREFIX_PATH that has its file. Nothing if none has.
std::optional<DynamicType> find_installed_type(const std::string& type_name);

}  // namespace wirecall::detail::ros2
