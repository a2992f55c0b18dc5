#pragma once

#include <atomic>

#include <wirecall/ros2.hpp>
#include <wirecall/ros2/goal_status.hpp>

// The parts of an action's client and server that do not depend on its types.
namespace wirecall::detail::ros2 {

using GoalId = std::array<std::uint8_t, 16>;

inline constexpr std::size_t most_unread_feedback = 256;

/// The messages of one action, and the way to the members that every action has in them.
struct ActionTypes {
  const ServiceTypes& send_goal;
  const ServiceTypes& get_result;
  const MessageType& feedback;

  GoalId& (*id_in_goal)(void* request);
  GoalId& (*id_in_query)(void* request);
  GoalId& (*id_in_feedback)(void* message);
  bool& (*accepted_in)(void* reply);
  void (*set_stamp)(void* reply, std::int32_t sec, std::uint32_t nanosec);
  std::int8_t& (*status_in)(void* reply);
};

template <class Message>
GoalId& id_in(void* message) {
  return static_cast<Message*>(message)->goal_id.uuid;
}

template <class Action>
inline constexpr ActionTypes action_types_for{
    service_types_for<typename Action::SendGoal_Request, typename Action::SendGoal_Response>,
    service_types_for<typename Action::GetResult_Request, typename Action::GetResult_Response>,
    message_type_for<typename Action::FeedbackMessage>,
    &id_in<typename Action::SendGoal_Request>,
    &id_in<typename Action::GetResult_Request>,
    &id_in<typename Action::FeedbackMessage>,
    [](void* reply) -> bool& { return static_cast<typename Action::SendGoal_Response*>(reply)->accepted; },
    [](void* reply, std::int32_t sec, std::uint32_t nanosec) {
      static_cast<typename Action::SendGoal_Response*>(reply)->stamp = {sec, nanosec};
    },
    [](void* reply) -> std::int8_t& {
      return static_cast<typename Action::GetResult_Response*>(reply)->status;
    }};

/// Where a client's thread puts what it hears of one goal. One of the last two is called, once.
class GoalSink {
 public:
  virtual ~GoalSink() = default;

  // These may move from the message.
  virtual void add_feedback(void* message) = 0;
  /// `ending` is succeeded, cancelled or aborted.
  virtual void end(GoalStatus ending, void* reply) = 0;
  virtual void fail(const std::exception_ptr& error) = 0;

  std::atomic<GoalStatus> status = GoalStatus::accepted;
};

class ActionClientCore;
std::shared_ptr<ActionClientCore> open_action_client(const Ros2Node& node, std::string_view name,
                                                     const ActionTypes& types);
/// Gives the request its id, and returns once a server has accepted it.
void send_goal(ActionClientCore& client, void* request, const CallOptions& options,
               std::shared_ptr<GoalSink> sink);

/// What a server runs for its goals.
struct GoalHandlers {
  using SendFeedback = std::function<void(void* message)>;

  std::function<bool(const void* request)> accepts;
  /// Fills in the result of the reply, and returns false if the goal was aborted.
  std::function<bool(const void* request, void* reply, const std::stop_token&, const SendFeedback&)> execute;
  std::size_t max_goals;
};

class ActionServerCore;
std::shared_ptr<ActionServerCore> open_action_server(const Ros2Node& node, std::string_view name,
                                                     const ActionTypes& types, GoalHandlers handlers);

}  // namespace wirecall::detail::ros2
