// What a header has for ROS 2 beside its structs.

#include "cpp.hpp"
#include "idl/ros.hpp"

namespace wirecall::idl::cpp {
namespace {

/// It names the messages of an action, for `Ros2ActionClient` and `Ros2ActionServer`.
void write_action(Output& out, std::string_view name) {
  out.line("\nstruct {} {{", identifier(std::string{name}));
  for (const std::string_view part : {"Goal", "Result", "Feedback", "SendGoal_Request", "SendGoal_Response",
                                      "GetResult_Request", "GetResult_Response", "FeedbackMessage"})
    out.line("  using {0} = {1}_{0};", part, name);
  out.line("}};");
}

}  // namespace

void write_ros_additions(Output& out, const Declaration& type) {
  out.line("constexpr std::string_view wirecall_ros2_hash(wirecall::Type<{}>) {{\n  return \"{}\";\n}}",
           local_name(type), ros_hash(type));
  constexpr std::string_view last_of_action = "_FeedbackMessage";
  if (is_ros_file(type.position.file->path) && type.scope->name == "action" &&
      type.name.ends_with(last_of_action))
    write_action(out, std::string_view{type.name}.substr(0, type.name.size() - last_of_action.size()));
}

}  // namespace wirecall::idl::cpp
