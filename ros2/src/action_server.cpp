#include <list>

#include <fmt/core.h>

#include <wirecall/dds/detail/node.hpp>
#include <wirecall/transport/detail/thread.hpp>

#include "action_messages.hpp"
#include "untyped.hpp"

namespace wirecall::detail::ros2 {
namespace {

/// As long as a server of ROS 2 keeps one by default.
constexpr std::chrono::seconds result_lifetime{10};
constexpr std::size_t most_results = 1000;
constexpr std::size_t most_waiting_for_result = 64;

}  // namespace

/// Requests are handled on the participant's listener thread, and each goal runs on a thread of its own.
class ActionServerCore : public std::enable_shared_from_this<ActionServerCore> {
 public:
  ActionServerCore(const Ros2Node& node, const std::string& name, const ActionTypes& types,
                   GoalHandlers handlers)
      : ros_node_{node},
        node_{*Access::core(node.participant())},
        name_{name},
        types_{types},
        handlers_{std::move(handlers)},
        feedback_{Access::handle<AnyWriter>(
            open_writer(node, name + "/_action/feedback", feedback_qos(node_.limits()), types.feedback))},
        reports_{node.publisher<GoalReports>(name + "/_action/status", status_qos)},
        get_result_{node, name + "/_action/get_result", types.get_result,
                    std::bind_front(&ActionServerCore::on_query, this)},
        cancel_{node, name + "/_action/cancel_goal", service_types_for<CancelRequest, CancelReply>,
                std::bind_front(&ActionServerCore::on_cancel, this)},
        send_goal_{node, name + "/_action/send_goal", types.send_goal,
                   std::bind_front(&ActionServerCore::on_goal, this)} {}

  void open() {
    for (AnyReplier* replier : {&get_result_, &cancel_, &send_goal_}) replier->open_in(ros_node_);
  }

  // Results can still be asked for while the handlers come to their end.
  void close() {
    send_goal_.close();
    for (Goal& goal : goals_) goal.stop.request_stop();
    for (Goal& goal : goals_) goal.thread.finish();
    cancel_.close();
    get_result_.close();
  }

 private:
  struct Goal {
    bool has_ended() const { return reply != nullptr; }

    GoalInfo info;
    GoalStatus status = GoalStatus::executing;
    std::stop_source stop;
    /// The requests for its result, until it has one.
    std::vector<dds::SampleIdentity> waiting;
    std::shared_ptr<void> reply;
    rtps::Instant ended_at;
    transport::Thread thread;
  };

  void warn(const std::string& text) const {
    const Turn turn{node_};
    node_.context().log.warning(fmt::format("the action {}: {}", name_, text));
  }

  /// Returns false if the application's code throws.
  template <class Run>
  bool guarded(Run run) const {
    try {
      return run();
    } catch (const std::exception& error) {
      warn("a handler threw " + rtps::quote(error.what()));
    } catch (...) {
      warn("a handler threw something that is not a std::exception");
    }
    return false;
  }

  // These two need the mutex.
  Goal* find(const GoalId& id) {
    const auto found = std::ranges::find(goals_, id, [](const Goal& goal) { return goal.info.goal_id.uuid; });
    return found != goals_.end() ? &*found : nullptr;
  }

  void report() {
    GoalReports reports;
    for (const Goal& goal : goals_)
      reports.status_list.push_back({goal.info, static_cast<std::int8_t>(goal.status)});
    reports_.write(reports);
  }

  bool has_room_for(const GoalId& id) {
    std::list<Goal> expired;  // their threads are waited for after the mutex is released
    const std::scoped_lock lock{mutex_};
    const auto running = static_cast<std::size_t>(std::ranges::count(goals_, false, &Goal::has_ended));
    for (auto next = goals_.begin(); next != goals_.end();) {
      const auto goal = next++;
      const bool is_surplus = goals_.size() - running >= most_results;
      if (goal->has_ended() && (is_surplus || goal->ended_at + result_lifetime <= node_.clock()))
        expired.splice(expired.end(), goals_, goal);
    }
    return running < handlers_.max_goals && find(id) == nullptr;
  }

  void on_goal(const std::shared_ptr<void>& request, const dds::SampleIdentity& identity) {
    const GoalInfo info{{types_.id_in_goal(request.get())}, Time::now()};
    const std::shared_ptr<void> reply = types_.send_goal.reply.make();
    types_.set_stamp(reply.get(), info.stamp.sec, info.stamp.nanosec);
    const bool is_accepted =
        has_room_for(info.goal_id.uuid) && guarded([&] { return handlers_.accepts(request.get()); });
    types_.accepted_in(reply.get()) = is_accepted;
    // Before any feedback, which a client of ROS 2 ignores until it has this.
    send_goal_.send(reply.get(), identity);
    if (is_accepted) start(info, request);
  }

  void start(const GoalInfo& info, const std::shared_ptr<void>& request) {
    std::unique_lock lock{mutex_};
    Goal& goal = goals_.emplace_back();
    goal.info = info;
    report();
    lock.unlock();
    const bool has_started = guarded([&] {
      goal.thread.start("wirecall-goal", {},
                        [self = shared_from_this(), &goal, request] { self->execute(goal, request.get()); });
      return true;
    });
    if (!has_started) end(goal, false, types_.get_result.reply.make());
  }

  void execute(Goal& goal, const void* request) try {
    // A subscriber that has gone silent is not waited for any longer.
    constexpr std::chrono::milliseconds time_for_feedback{100};
    const std::shared_ptr<void> reply = types_.get_result.reply.make();
    const GoalHandlers::SendFeedback send_feedback = [&](void* message) {
      types_.id_in_feedback(message) = goal.info.goal_id.uuid;
      feedback_.write_untyped(message);
    };
    const bool has_returned = guarded(
        [&] { return handlers_.execute(request, reply.get(), goal.stop.get_token(), send_feedback); });
    // Clients take the result for the end of the feedback.
    feedback_.wait_for_acknowledgments(time_for_feedback);
    end(goal, has_returned, reply);
  } catch (const dds::core::AlreadyClosedError&) {
    return;  // there is nobody left to tell
  }

  void end(Goal& goal, bool has_returned, const std::shared_ptr<void>& reply) {
    std::unique_lock lock{mutex_};
    if (has_returned && goal.status == GoalStatus::cancelling) {
      goal.status = GoalStatus::cancelled;
    } else {
      goal.status = has_returned && !goal.stop.stop_requested() ? GoalStatus::succeeded : GoalStatus::aborted;
    }
    types_.status_in(reply.get()) = static_cast<std::int8_t>(goal.status);
    goal.reply = reply;
    goal.ended_at = node_.clock();
    const std::vector<dds::SampleIdentity> waiting = std::exchange(goal.waiting, {});
    report();
    lock.unlock();
    for (const dds::SampleIdentity& identity : waiting) send_result(reply, identity);
  }

  /// A client that is sent no result would wait for ever, so one that cannot be sent is replaced.
  void send_result(const std::shared_ptr<void>& reply, const dds::SampleIdentity& identity) {
    const auto send = [&](const void* value) {
      try {
        get_result_.send(value, identity);
        return true;
      } catch (const dds::core::AlreadyClosedError&) {
        throw;
      } catch (const dds::core::Exception& error) {
        warn(std::string{"a result was not sent: "} + error.what());
        return false;
      }
    };
    if (send(reply.get())) return;
    const std::shared_ptr<void> empty = types_.get_result.reply.make();
    types_.status_in(empty.get()) = static_cast<std::int8_t>(GoalStatus::aborted);
    send(empty.get());
  }

  void on_query(const std::shared_ptr<void>& request, const dds::SampleIdentity& identity) {
    std::unique_lock lock{mutex_};
    Goal* const goal = find(types_.id_in_query(request.get()));
    if (goal != nullptr && !goal->has_ended() && goal->waiting.size() < most_waiting_for_result)
      return goal->waiting.push_back(identity);
    // A new reply has the status "unknown".
    const std::shared_ptr<void> reply =
        goal != nullptr && goal->has_ended() ? goal->reply : types_.get_result.reply.make();
    lock.unlock();
    send_result(reply, identity);
  }

  void on_cancel(const std::shared_ptr<void>& request, const dds::SampleIdentity& identity) {
    const GoalInfo& wanted = static_cast<const CancelRequest*>(request.get())->goal_info;
    const bool has_id = wanted.goal_id.uuid != GoalId{};
    const bool has_time = wanted.stamp != Time{};
    CancelReply reply;
    std::vector<std::stop_source> stops;
    std::unique_lock lock{mutex_};
    for (Goal& goal : goals_) {
      const bool is_named = (has_id && goal.info.goal_id.uuid == wanted.goal_id.uuid) ||
                            (has_time ? goal.info.stamp <= wanted.stamp : !has_id);
      if (!is_named || goal.has_ended()) continue;
      goal.status = GoalStatus::cancelling;
      reply.goals_canceling.push_back(goal.info);
      stops.push_back(goal.stop);
    }
    if (!stops.empty()) {
      report();
    } else if (has_id && !has_time) {
      reply.return_code = static_cast<std::int8_t>(
          find(wanted.goal_id.uuid) == nullptr ? CancelCode::unknown_goal : CancelCode::goal_terminated);
    }
    lock.unlock();
    for (std::stop_source& stop : stops) stop.request_stop();
    cancel_.send(&reply, identity);
  }

  const Ros2Node ros_node_;
  Node& node_;
  const std::string name_;
  const ActionTypes& types_;
  const GoalHandlers handlers_;
  AnyWriter feedback_;
  DataWriter<GoalReports> reports_;
  /// It guards the goals. Only `on_goal` adds and removes them.
  std::mutex mutex_;
  std::list<Goal> goals_;
  AnyReplier get_result_;
  AnyReplier cancel_;
  AnyReplier send_goal_;
};

std::shared_ptr<ActionServerCore> open_action_server(const Ros2Node& node, std::string_view name,
                                                     const ActionTypes& types, GoalHandlers handlers) {
  if (handlers.max_goals == 0) throw dds::core::InvalidArgumentError{"max_goals is zero; give at least 1"};
  auto core =
      keep_open(std::make_shared<ActionServerCore>(node, node.resolve(name), types, std::move(handlers)));
  core->open();
  return core;
}

}  // namespace wirecall::detail::ros2
