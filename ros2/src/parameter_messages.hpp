#pragma once

#include <string>
#include <vector>

#include "time.hpp"

// The messages of the package rcl_interfaces that the parameter services use.
namespace wirecall::detail::ros2 {

enum class ParameterType : std::uint8_t {
  not_set,
  boolean,
  integer,
  real,
  string,
  byte_array,
  boolean_array,
  integer_array,
  real_array,
  string_array
};

/// `type` is a `ParameterType`, and says which of the other members counts.
struct ParameterValue {
  std::uint8_t type{};
  bool bool_value{};
  std::int64_t integer_value{};
  double double_value{};
  std::string string_value{};
  std::vector<std::uint8_t> byte_array_value{};
  std::vector<bool> bool_array_value{};
  std::vector<std::int64_t> integer_array_value{};
  std::vector<double> double_array_value{};
  std::vector<std::string> string_array_value{};

  friend constexpr auto describe(Type<ParameterValue>) {
    return structure("rcl_interfaces::msg::ParameterValue", member("type", &ParameterValue::type).uint8(),
                     member("bool_value", &ParameterValue::bool_value),
                     member("integer_value", &ParameterValue::integer_value),
                     member("double_value", &ParameterValue::double_value),
                     member("string_value", &ParameterValue::string_value),
                     member("byte_array_value", &ParameterValue::byte_array_value),
                     member("bool_array_value", &ParameterValue::bool_array_value),
                     member("integer_array_value", &ParameterValue::integer_array_value),
                     member("double_array_value", &ParameterValue::double_array_value),
                     member("string_array_value", &ParameterValue::string_array_value));
  }
};

struct NamedValue {
  std::string name{};
  ParameterValue value{};

  friend constexpr auto describe(Type<NamedValue>) {
    return structure("rcl_interfaces::msg::Parameter", member("name", &NamedValue::name),
                     member("value", &NamedValue::value));
  }
};

struct RealRange {
  double from_value{};
  double to_value{};
  double step{};

  friend constexpr auto describe(Type<RealRange>) {
    return structure("rcl_interfaces::msg::FloatingPointRange", member("from_value", &RealRange::from_value),
                     member("to_value", &RealRange::to_value), member("step", &RealRange::step));
  }
};

struct IntegerRange {
  std::int64_t from_value{};
  std::int64_t to_value{};
  std::uint64_t step{};

  friend constexpr auto describe(Type<IntegerRange>) {
    return structure("rcl_interfaces::msg::IntegerRange", member("from_value", &IntegerRange::from_value),
                     member("to_value", &IntegerRange::to_value), member("step", &IntegerRange::step));
  }
};

struct Descriptor {
  std::string name{};
  std::uint8_t type{};
  std::string description{};
  std::string additional_constraints{};
  bool read_only{};
  bool dynamic_typing{};
  std::vector<RealRange> floating_point_range{};
  std::vector<IntegerRange> integer_range{};

  friend constexpr auto describe(Type<Descriptor>) {
    return structure(
        "rcl_interfaces::msg::ParameterDescriptor", member("name", &Descriptor::name),
        member("type", &Descriptor::type).uint8(), member("description", &Descriptor::description),
        member("additional_constraints", &Descriptor::additional_constraints),
        member("read_only", &Descriptor::read_only), member("dynamic_typing", &Descriptor::dynamic_typing),
        member("floating_point_range", &Descriptor::floating_point_range).bound(1),
        member("integer_range", &Descriptor::integer_range).bound(1));
  }
};

struct SetResult {
  bool successful{};
  std::string reason{};

  friend constexpr auto describe(Type<SetResult>) {
    return structure("rcl_interfaces::msg::SetParametersResult", member("successful", &SetResult::successful),
                     member("reason", &SetResult::reason));
  }
};

struct ListResult {
  std::vector<std::string> names{};
  std::vector<std::string> prefixes{};

  friend constexpr auto describe(Type<ListResult>) {
    return structure("rcl_interfaces::msg::ListParametersResult", member("names", &ListResult::names),
                     member("prefixes", &ListResult::prefixes));
  }
};

struct ParameterEvent {
  Time stamp{};
  std::string node{};
  std::vector<NamedValue> new_parameters{};
  std::vector<NamedValue> changed_parameters{};
  std::vector<NamedValue> deleted_parameters{};

  friend constexpr auto describe(Type<ParameterEvent>) {
    return structure("rcl_interfaces::msg::ParameterEvent", member("stamp", &ParameterEvent::stamp),
                     member("node", &ParameterEvent::node),
                     member("new_parameters", &ParameterEvent::new_parameters),
                     member("changed_parameters", &ParameterEvent::changed_parameters),
                     member("deleted_parameters", &ParameterEvent::deleted_parameters));
  }
  friend constexpr std::string_view wirecall_ros2_hash(Type<ParameterEvent>) {
    return "RIHS01_043e627780fcad87a22d225bc2a037361dba713fca6a6b9f4b869a5aa0393204";
  }
};

struct GetRequest {
  std::vector<std::string> names{};

  friend constexpr auto describe(Type<GetRequest>) {
    return structure("rcl_interfaces::srv::GetParameters_Request", member("names", &GetRequest::names));
  }
  friend constexpr std::string_view wirecall_ros2_hash(Type<GetRequest>) {
    return "RIHS01_135a9e1c3d7cebef792f6687d7ddf99949b21a0bd9a320d863a9110a3f5cf4d6";
  }
};

struct GetReply {
  std::vector<ParameterValue> values{};

  friend constexpr auto describe(Type<GetReply>) {
    return structure("rcl_interfaces::srv::GetParameters_Response", member("values", &GetReply::values));
  }
  friend constexpr std::string_view wirecall_ros2_hash(Type<GetReply>) {
    return "RIHS01_9fa773b46e39cc5d02db6224d8fd520bb9caeeffc2b27c96c1e59431baba9f2a";
  }
};

struct TypesRequest {
  std::vector<std::string> names{};

  friend constexpr auto describe(Type<TypesRequest>) {
    return structure("rcl_interfaces::srv::GetParameterTypes_Request", member("names", &TypesRequest::names));
  }
  friend constexpr std::string_view wirecall_ros2_hash(Type<TypesRequest>) {
    return "RIHS01_87d7ec5ef545d4daa289d500025d31fb2437bc8b8365ca367161c4dac4be33fd";
  }
};

struct TypesReply {
  std::vector<std::uint8_t> types{};

  friend constexpr auto describe(Type<TypesReply>) {
    return structure("rcl_interfaces::srv::GetParameterTypes_Response",
                     member("types", &TypesReply::types).uint8());
  }
  friend constexpr std::string_view wirecall_ros2_hash(Type<TypesReply>) {
    return "RIHS01_ac1335dce67c478e669434f6ac2fbff34fcd529580f272d3006785ba8b54e47f";
  }
};

struct DescribeRequest {
  std::vector<std::string> names{};

  friend constexpr auto describe(Type<DescribeRequest>) {
    return structure("rcl_interfaces::srv::DescribeParameters_Request",
                     member("names", &DescribeRequest::names));
  }
  friend constexpr std::string_view wirecall_ros2_hash(Type<DescribeRequest>) {
    return "RIHS01_05dd1c2bc87dec2627105c8070d6f9725c781a4f2ab852975bf105462b82b644";
  }
};

struct DescribeReply {
  std::vector<Descriptor> descriptors{};

  friend constexpr auto describe(Type<DescribeReply>) {
    return structure("rcl_interfaces::srv::DescribeParameters_Response",
                     member("descriptors", &DescribeReply::descriptors));
  }
  friend constexpr std::string_view wirecall_ros2_hash(Type<DescribeReply>) {
    return "RIHS01_ad6747319613c6131589e062e095b469a46cc764f7d0f12a001a49e6cd893995";
  }
};

struct ListRequest {
  std::vector<std::string> prefixes{};
  std::uint64_t depth{};

  friend constexpr auto describe(Type<ListRequest>) {
    return structure("rcl_interfaces::srv::ListParameters_Request",
                     member("prefixes", &ListRequest::prefixes), member("depth", &ListRequest::depth));
  }
  friend constexpr std::string_view wirecall_ros2_hash(Type<ListRequest>) {
    return "RIHS01_a1b0b5d6b967a5b8ac5bc8563c3ea678f349e312a6a4967227c5a96bc5ce38df";
  }
};

struct ListReply {
  ListResult result{};

  friend constexpr auto describe(Type<ListReply>) {
    return structure("rcl_interfaces::srv::ListParameters_Response", member("result", &ListReply::result));
  }
  friend constexpr std::string_view wirecall_ros2_hash(Type<ListReply>) {
    return "RIHS01_31b937b82de3612426be79f231e386259f97e8dc843e3f2845288b4bfa296bdd";
  }
};

struct SetRequest {
  std::vector<NamedValue> parameters{};

  friend constexpr auto describe(Type<SetRequest>) {
    return structure("rcl_interfaces::srv::SetParameters_Request",
                     member("parameters", &SetRequest::parameters));
  }
  friend constexpr std::string_view wirecall_ros2_hash(Type<SetRequest>) {
    return "RIHS01_130d46386b7e84ea9ecf60608a4d83cbe5e5cb7c6cc5b712b7a4e3a6c254e932";
  }
};

struct SetReply {
  std::vector<SetResult> results{};

  friend constexpr auto describe(Type<SetReply>) {
    return structure("rcl_interfaces::srv::SetParameters_Response", member("results", &SetReply::results));
  }
  friend constexpr std::string_view wirecall_ros2_hash(Type<SetReply>) {
    return "RIHS01_7a0e8140a0b8d98308fa81a5403a766e610af29a239caf54b7553227906fc266";
  }
};

struct SetAtomicallyRequest {
  std::vector<NamedValue> parameters{};

  friend constexpr auto describe(Type<SetAtomicallyRequest>) {
    return structure("rcl_interfaces::srv::SetParametersAtomically_Request",
                     member("parameters", &SetAtomicallyRequest::parameters));
  }
  friend constexpr std::string_view wirecall_ros2_hash(Type<SetAtomicallyRequest>) {
    return "RIHS01_db0bd950ed5ed867a0e90b225e44dea382d762c0762ff3e0ee842190042a59e5";
  }
};

struct SetAtomicallyReply {
  SetResult result{};

  friend constexpr auto describe(Type<SetAtomicallyReply>) {
    return structure("rcl_interfaces::srv::SetParametersAtomically_Response",
                     member("result", &SetAtomicallyReply::result));
  }
  friend constexpr std::string_view wirecall_ros2_hash(Type<SetAtomicallyReply>) {
    return "RIHS01_31b1a38c5b0b9d893ee24da45f69638f4561c78461d82d52750f429b534502b8";
  }
};

}  // namespace wirecall::detail::ros2
