#include <random>

#include <fmt/core.h>

#include <wirecall/dds/detail/identity.hpp>
#include <wirecall/dds/detail/reader_core.hpp>
#include <wirecall/ros2/actions.hpp>
#include <wirecall/transport/detail/thread.hpp>

#include "action_messages.hpp"
#include "untyped.hpp"

namespace wirecall::detail::ros2 {
namespace {

GoalId new_goal_id() {
  std::random_device random;
  GoalId id{};
  std::ranges::generate(id, [&] { return static_cast<std::uint8_t>(random()); });
  return id;
}

bool has_ended(GoalStatus status) { return status >= GoalStatus::succeeded && status <= GoalStatus::aborted; }

/// The matched endpoint of that participant, or of any, that has shown that it knows ours. It needs the lock.
std::optional<rtps::Guid> partner_of(const EndpointCore& own,
                                     const std::optional<rtps::GuidPrefix>& participant) {
  for (const auto& [guid, data] : own.matches()) {
    if (participant.value_or(guid.prefix) == guid.prefix && own.is_proven(guid)) return guid;
  }
  return std::nullopt;
}

}  // namespace

/// Its thread takes what arrives and hands it to the goals, so that no listener of the application can hold
/// them up. The participant's lock guards `goals_` and `failure_`.
class ActionClientCore : public std::enable_shared_from_this<ActionClientCore> {
 public:
  ActionClientCore(const Ros2Node& node, const std::string& name, const ActionTypes& types)
      : ros_node_{node},
        node_{*Access::core(node.participant())},
        name_{name},
        types_{types},
        feedback_{Access::handle<AnyReader>(
            open_reader(node, name + "/_action/feedback", feedback_qos(node_.limits()), types.feedback))},
        reports_{node.subscriber<GoalReports>(name + "/_action/status", status_qos)},
        get_result_{node, name + "/_action/get_result", types.get_result},
        cancel_{node, name + "/_action/cancel_goal", service_types_for<CancelRequest, CancelReply>},
        send_goal_{node, name + "/_action/send_goal", types.send_goal} {}

  void start() {
    thread_.start("wirecall-action", {}, [self = shared_from_this()] { self->run(); });
  }

  void close() {
    is_closing_ = true;
    wake();
    thread_.finish();
  }

  void send(void* request, const CallOptions& options, std::shared_ptr<GoalSink> sink) {
    if (options.idempotent)
      throw dds::core::UnsupportedError{"CallOptions::idempotent: a goal is never sent twice; leave it off"};
    const auto goal = std::make_shared<Goal>(new_goal_id(), std::move(sink));
    types_.id_in_goal(request) = goal->id;
    const Duration timeout = options.timeout.value_or(send_goal_.timeout());
    const rtps::Instant deadline = Turn{node_}.deadline_after(timeout);
    await_server(std::nullopt, deadline, options.stop_token);
    try {
      // Feedback may overtake the acceptance.
      change_goals([&] { goals_.emplace(goal->id, goal); });
      goal->server = offer(*goal, request, deadline);
      await_server(goal->server, rtps::after(deadline, std::chrono::seconds{1}), {});
      follow(goal, options.stop_token);
    } catch (...) {
      change_goals([&] { goals_.erase(goal->id); });
      throw;
    }
  }

 private:
  struct Goal {
    Goal(const GoalId& own_id, std::shared_ptr<GoalSink> own_sink) : id{own_id}, sink{std::move(own_sink)} {}

    const GoalId id;
    const std::shared_ptr<GoalSink> sink;
    // The thread uses these three once `is_followed` is set.
    std::optional<rtps::GuidPrefix> server;
    std::shared_ptr<Outcome> result;
    std::optional<std::stop_callback<std::function<void()>>> on_stop;
    std::atomic<bool> is_followed = false;
    std::atomic<bool> must_cancel = false;
  };
  using Goals = std::map<GoalId, std::shared_ptr<Goal>>;

  template <class Change>
  void change_goals(Change change) {
    const Turn turn{node_};
    node_.require_open();
    if (failure_) std::rethrow_exception(failure_);
    change();
  }

  // The end of a turn has every waiting thread look at its condition.
  void wake() const {
    *has_work_ = true;
    const Turn turn{node_};
  }

  /// Waits for all parts of a server, since feedback that it sent before it knew our reader would be lost.
  void await_server(const std::optional<rtps::GuidPrefix>& server, rtps::Instant deadline,
                    const std::stop_token& stop) {
    std::vector<std::shared_ptr<EndpointCore>> endpoints{Access::core(feedback_)};
    for (const AnyRequester* requester : {&send_goal_, &get_result_, &cancel_})
      endpoints.insert(endpoints.end(), {writer_of(*Access::core(*requester), nullptr),
                                         reader_of(*Access::core(*requester), nullptr)});
    const std::stop_callback on_stop{stop, [this] { wake(); }};
    Turn turn{node_};
    node_.require_open();
    const bool is_over = turn.wait(deadline, [&] {
      return stop.stop_requested() || std::ranges::all_of(endpoints, [&](const auto& it) {
               return partner_of(*it, server).has_value();
             });
    });
    node_.require_open();
    if (stop.stop_requested()) throw CancelledError{"the goal was cancelled before it was sent"};
    if (is_over) return;
    const auto& mismatches = endpoints.at(1)->mismatches();
    throw dds::core::TimeoutError{fmt::format(
        "{} the action {} in domain {}{}",
        server ? "the goal was accepted, but its server lacks a part of" : "no server was found in time for",
        name_, node_.domain(),
        mismatches.empty() ? "; check the name, and that the server runs"
                           : ": " + to_string(mismatches.begin()->second))};
  }

  /// Returns the participant that has accepted the goal.
  rtps::GuidPrefix offer(const Goal& goal, const void* request, rtps::Instant deadline) {
    const std::shared_ptr<void> reply = types_.send_goal.reply.make();
    const Duration left = deadline == rtps::never ? Duration::infinite() : Duration{deadline - node_.clock()};
    const auto outcome = send_goal_.call(request, std::max<Duration>(left, std::chrono::milliseconds{1}));
    dds::SampleInfo info;
    try {
      outcome->await(Duration::infinite());
      extract_reply(*outcome, reply.get(), info);
    } catch (const dds::core::TimeoutError&) {
      cancel(goal);  // it may yet be accepted, and nobody would follow it
      throw;
    }
    if (!types_.accepted_in(reply.get()))
      throw GoalRejectedError{fmt::format("the server of {} rejected the goal", name_)};
    return to_rtps(info.identity.writer_guid).prefix;
  }

  /// The request reader that the goal's own server has for that requester.
  std::optional<dds::GUID_t> target_in(const AnyRequester& requester, const Goal& goal) const {
    const auto writer = writer_of(*Access::core(requester), nullptr);
    const auto lock = node_.lock();
    const auto reader = writer != nullptr && goal.server ? partner_of(*writer, goal.server) : std::nullopt;
    return reader ? std::optional{to_dds(*reader)} : std::nullopt;
  }

  void follow(const std::shared_ptr<Goal>& goal, const std::stop_token& stop) {
    const std::shared_ptr<void> query = types_.get_result.request.make();
    types_.id_in_query(query.get()) = goal->id;
    goal->result = get_result_.call(query.get(), Duration::infinite(), target_in(get_result_, *goal));
    goal->result->then([has_work = has_work_, &node = node_] {
      *has_work = true;
      const Turn turn{node};
    });
    goal->on_stop.emplace(stop, [this, &must_cancel = goal->must_cancel] {
      must_cancel = true;
      wake();
    });
    change_goals([&] { *has_work_ = goal->is_followed = true; });
  }

  // The answer does not matter: the result says whether the goal was cancelled.
  void cancel(const Goal& goal) {
    const CancelRequest request{{{goal.id}}};
    cancel_.call(&request, cancel_.timeout(), target_in(cancel_, goal));
  }

  void run() {
    std::exception_ptr error;
    try {
      for (std::uint64_t version = 0; !is_closing_;) work_on(await_work(version));
      throw dds::core::AlreadyClosedError{fmt::format("the client of the action {} is closed", name_)};
    } catch (...) {
      error = std::current_exception();
    }
    const Goals left = [&] {
      const auto lock = node_.lock();
      failure_ = error;
      return std::exchange(goals_, {});
    }();
    for (const auto& [id, goal] : left) {
      if (goal->is_followed) goal->sink->fail(error);
    }
  }

  /// `version` is that of the endpoints that discovery knew when this last returned.
  Goals await_work(std::uint64_t& version) {
    Turn turn{node_};
    const auto has_samples = [&](const Endpoint& reader) {
      return static_cast<ReaderCore&>(*Access::core(reader)).history().count({}, 1, node_.now()) != 0;
    };
    turn.wait(rtps::never, [&] {
      return *has_work_ || has_samples(feedback_) || has_samples(reports_) ||
             (!goals_.empty() && version != node_.discovery().endpoints().version());
    });
    node_.require_open();
    *has_work_ = false;
    version = node_.discovery().endpoints().version();
    return goals_;
  }

  void work_on(const Goals& goals) {
    // Feedback that came before a result is taken after that result has been seen, and is handed on first.
    std::vector<std::shared_ptr<Goal>> ended;
    for (const auto& [id, goal] : goals) {
      if (!goal->is_followed) continue;
      if (!target_in(get_result_, *goal) || goal->result->await({})) {
        ended.push_back(goal);
      } else if (goal->must_cancel.exchange(false)) {
        cancel(*goal);
      }
    }
    take_feedback();
    take_reports();
    for (const std::shared_ptr<Goal>& goal : ended) {
      change_goals([&] { goals_.erase(goal->id); });
      finish(*goal);
    }
  }

  /// Null if it is another client's.
  std::shared_ptr<GoalSink> sink_for(const GoalId& id) const {
    const auto lock = node_.lock();
    const auto goal = goals_.find(id);
    return goal != goals_.end() ? goal->second->sink : nullptr;
  }

  void take_feedback() {
    const std::shared_ptr<void> message = types_.feedback.support.make();
    Selection all;
    for (dds::SampleInfo info; feedback_.fetch(all, message.get(), info);) {
      if (const auto sink = sink_for(types_.id_in_feedback(message.get()))) sink->add_feedback(message.get());
    }
  }

  void take_reports() {
    for (const auto sample : reports_.take()) {
      for (const GoalReport& report : sample.data().status_list) {
        const auto sink = sink_for(report.goal_info.goal_id.uuid);
        const GoalStatus status{report.status};
        if (sink != nullptr && status >= GoalStatus::accepted && status <= GoalStatus::aborted)
          sink->status = status;
      }
    }
  }

  void finish(Goal& goal) const try {
    if (!goal.result->await({})) {
      goal.result->cancel();
      throw dds::core::Error{fmt::format("the server of {} was lost before the goal had ended", name_)};
    }
    const std::shared_ptr<void> reply = types_.get_result.reply.make();
    dds::SampleInfo info;
    extract_reply(*goal.result, reply.get(), info);
    const GoalStatus status{types_.status_in(reply.get())};
    if (!has_ended(status))
      throw dds::core::Error{fmt::format("the server of {} no longer knows the goal", name_)};
    goal.sink->status = status;
    goal.sink->end(status, reply.get());
  } catch (const dds::core::Exception&) {
    goal.sink->fail(std::current_exception());
  }

  const Ros2Node ros_node_;
  Node& node_;
  const std::string name_;
  const ActionTypes& types_;
  AnyReader feedback_;
  DataReader<GoalReports> reports_;
  AnyRequester get_result_;
  AnyRequester cancel_;
  AnyRequester send_goal_;
  Goals goals_;
  /// Why the thread has ended. No goal is sent after that, since nobody would follow it.
  std::exception_ptr failure_;
  /// It is shared with the continuations of calls, which may run after the client has gone.
  const std::shared_ptr<std::atomic<bool>> has_work_ = std::make_shared<std::atomic<bool>>(false);
  std::atomic<bool> is_closing_ = false;
  transport::Thread thread_;
};

std::shared_ptr<ActionClientCore> open_action_client(const Ros2Node& node, std::string_view name,
                                                     const ActionTypes& types) {
  const auto core = std::make_shared<ActionClientCore>(node, node.resolve(name), types);
  core->start();
  return keep_open(core);
}

void send_goal(ActionClientCore& client, void* request, const CallOptions& options,
               std::shared_ptr<GoalSink> sink) {
  client.send(request, options, std::move(sink));
}

}  // namespace wirecall::detail::ros2
