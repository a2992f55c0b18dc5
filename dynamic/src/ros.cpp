// Dynamic types and values as ROS 2 has them.

#include "idl/ros.hpp"

#include "text.hpp"

namespace wirecall::detail {

DynamicData from_ros_json(const DynamicType& type, std::string_view text) {
  DynamicData data{type};
  fill(DynamicAccess::root(data).place(), parse_json(text), Author::ros_user);
  return data;
}

std::string to_ros_json(const DynamicData& value) try {
  return write_json(DynamicAccess::root(value).place(), true);
} catch (const cdr::EncodeError& error) {
  throw dds::core::InvalidArgumentError{error.what()};
}

std::string ros_hash_of(const DynamicType& type) try {
  const xtypes::Type& model = DynamicAccess::model(type)->resolved();
  const auto is_in_name = [name = type.name()](std::string_view part) {
    return name.find(part) != std::string::npos;
  };
  const bool is_message = is_in_name("::msg::") || is_in_name("::srv::") || is_in_name("::action::");
  return is_message && model.is_struct() ? idl::ros_hash(*model.declaration) : "";
} catch (const idl::Error&) {
  return "";
}

}  // namespace wirecall::detail
