#pragma once

#include <cstdint>

namespace wirecall {

/// The values are those of action_msgs/GoalStatus. The last three are the ways in which a goal ends.
enum class GoalStatus : std::int8_t {
  unknown,
  accepted,
  executing,
  cancelling,
  succeeded,
  cancelled,
  aborted
};

}  // namespace wirecall
