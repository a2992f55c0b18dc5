#pragma once

#include <wirecall/ros2/detail/actions.hpp>

#include "time.hpp"

// The messages of the package action_msgs, which all actions share.
namespace wirecall::detail::ros2 {

struct Uuid {
  GoalId uuid{};

  friend constexpr auto describe(Type<Uuid>) {
    return structure("unique_identifier_msgs::msg::UUID", member("uuid", &Uuid::uuid).uint8());
  }
};

struct GoalInfo {
  Uuid goal_id{};
  Time stamp{};

  friend constexpr auto describe(Type<GoalInfo>) {
    return structure("action_msgs::msg::GoalInfo", member("goal_id", &GoalInfo::goal_id),
                     member("stamp", &GoalInfo::stamp));
  }
};

struct GoalReport {
  GoalInfo goal_info{};
  std::int8_t status{};

  friend constexpr auto describe(Type<GoalReport>) {
    return structure("action_msgs::msg::GoalStatus", member("goal_info", &GoalReport::goal_info),
                     member("status", &GoalReport::status));
  }
};

struct GoalReports {
  std::vector<GoalReport> status_list{};

  friend constexpr auto describe(Type<GoalReports>) {
    return structure("action_msgs::msg::GoalStatusArray", member("status_list", &GoalReports::status_list));
  }
  friend constexpr std::string_view wirecall_ros2_hash(Type<GoalReports>) {
    return "RIHS01_6c1684b00f177d37438febe6e709fc4e2b0d4248dca4854946f9ed8b30cda83e";
  }
};

/// It names the goal with that id, and all goals accepted up to that time. If both are zero, it names all.
struct CancelRequest {
  GoalInfo goal_info{};

  friend constexpr auto describe(Type<CancelRequest>) {
    return structure("action_msgs::srv::CancelGoal_Request", member("goal_info", &CancelRequest::goal_info));
  }
  friend constexpr std::string_view wirecall_ros2_hash(Type<CancelRequest>) {
    return "RIHS01_3d3c84653c1f96918086887e1dcb236faec88b81a5b14fd4cf4840065bcdf8af";
  }
};

enum class CancelCode : std::int8_t { none, rejected, unknown_goal, goal_terminated };

struct CancelReply {
  std::int8_t return_code{};
  std::vector<GoalInfo> goals_canceling{};

  friend constexpr auto describe(Type<CancelReply>) {
    return structure("action_msgs::srv::CancelGoal_Response",
                     member("return_code", &CancelReply::return_code),
                     member("goals_canceling", &CancelReply::goals_canceling));
  }
  friend constexpr std::string_view wirecall_ros2_hash(Type<CancelReply>) {
    return "RIHS01_35e682cf3f510e83c70a82a4aac888496dedee56773bf9d8e5e0aa81f9e1c960";
  }
};

inline constexpr Ros2Qos status_qos{.durability = Durability::transient_local, .depth = 1};

/// Deeper than the default of ROS 2, so that a burst of feedback is not lost.
inline Ros2Qos feedback_qos(const Limits& limits) {
  return {.depth = std::min(most_unread_feedback, limits.max_history_samples)};
}

}  // namespace wirecall::detail::ros2
