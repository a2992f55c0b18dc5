#pragma once

// The actions of ROS 2. `Action` is the class that is generated from an .action file.

#include <wirecall/ros2/detail/actions.hpp>

namespace wirecall {

/// The server did not accept the goal.
struct GoalRejectedError : dds::core::Exception {
  using Exception::Exception;
};

/// The server gave the goal up. A handler throws it to do so, and the client gets it with the same result.
template <class Result>
struct GoalAbortedError : dds::core::Exception {
  explicit GoalAbortedError(const Result& so_far)
      : Exception{"the server aborted the goal"}, result{so_far} {}

  Result result;
};

/// The server stopped the goal, because some client had asked it to.
template <class Result>
struct GoalCancelledError : CancelledError {
  explicit GoalCancelledError(const Result& so_far)
      : CancelledError{"the goal was cancelled"}, result{so_far} {}

  Result result;
};

template <class Action>
class Ros2ActionClient;

/// A goal that a server has accepted. Destroying it, or either of its members, does not cancel the goal.
template <class Action>
class Ros2Goal {
 public:
  /// It ends with the goal. Beyond 256 that are unread, the oldest are dropped.
  Feed<typename Action::Feedback> feedback;
  /// It throws `GoalAbortedError`, `GoalCancelledError`, or what a call throws when its server is lost.
  dds::rpc::future<typename Action::Result> result;

  /// The last that the server has reported.
  GoalStatus status() const { return sink_->status; }

 private:
  friend class Ros2ActionClient<Action>;
  Ros2Goal() = default;

  std::shared_ptr<const detail::ros2::GoalSink> sink_;
};

/// Sends goals. It is a reference type that any thread may call, and has one thread of its own. When its last
/// handle goes, unfinished goals end here in `dds::core::AlreadyClosedError`, and go on at their server.
template <class Action>
class Ros2ActionClient : public detail::Handle<detail::ros2::ActionClientCore> {
 public:
  Ros2ActionClient(const Ros2Node& node, std::string_view name)
      : Handle{detail::ros2::open_action_client(node, name, detail::ros2::action_types_for<Action>)} {}

  /// Waits until a server accepts the goal, for the `timeout` of the options or else 30 s. Their `stop_token`
  /// asks the server to cancel the goal, which then ends when the server says so. Throws `GoalRejectedError`.
  Ros2Goal<Action> send(const typename Action::Goal& goal, const CallOptions& options = {}) const {
    const auto request = std::make_unique<typename Action::SendGoal_Request>();
    request->goal = goal;
    const auto sink = std::make_shared<Sink>();
    Ros2Goal<Action> sent;
    sent.feedback = {sink->feedback.reader(), &detail::Pipe<Feedback>::pop};
    sent.result = sink->result.get_future();
    sent.sink_ = sink;
    send_goal(core(), request.get(), options, sink);
    return sent;
  }

 private:
  using Feedback = typename Action::Feedback;
  using Result = typename Action::Result;

  struct Sink final : detail::ros2::GoalSink {
    void add_feedback(void* message) override {
      feedback.pipe().push_over_oldest(
          std::move(static_cast<typename Action::FeedbackMessage*>(message)->feedback));
    }

    void end(GoalStatus ending, void* reply) override try {
      feedback.pipe().end();
      Result& value = static_cast<typename Action::GetResult_Response*>(reply)->result;
      if (ending == GoalStatus::aborted) throw GoalAbortedError<Result>{value};
      if (ending == GoalStatus::cancelled) throw GoalCancelledError<Result>{value};
      result.set_value(std::move(value));
    } catch (const dds::core::Exception&) {
      result.set_exception(std::current_exception());
    }

    void fail(const std::exception_ptr& error) override {
      feedback.pipe().end(error);
      result.set_exception(error);
    }

    detail::PipeWriter<Feedback> feedback{detail::ros2::most_unread_feedback};
    dds::rpc::promise<Result> result;
  };
};

/// Runs each goal on a thread of its own. It is a reference type. When its last handle goes, it stops the
/// tokens of its goals, waits for their handlers, and reports those goals as aborted.
template <class Action>
class Ros2ActionServer : public detail::Handle<detail::ros2::ActionServerCore> {
 public:
  using Goal = typename Action::Goal;
  using Result = typename Action::Result;

  /// What a handler has of its goal, until it returns.
  class Context {
   public:
    /// It is stopped when a client cancels the goal, or the server closes.
    const std::stop_token& stop_token() const { return stop_token_; }

    void send_feedback(const typename Action::Feedback& feedback) const {
      const auto message = std::make_unique<typename Action::FeedbackMessage>();
      message->feedback = feedback;
      send_(message.get());
    }

   private:
    friend class Ros2ActionServer;
    Context(const std::stop_token& token, const detail::ros2::GoalHandlers::SendFeedback& send)
        : stop_token_{token}, send_{send} {}

    const std::stop_token& stop_token_;
    const detail::ros2::GoalHandlers::SendFeedback& send_;
  };

  /// The goal has succeeded when it returns, or is cancelled if its token was stopped by then. It is aborted
  /// by any exception.
  using Handler = std::function<Result(const Goal& goal, const Context& context)>;

  /// Set members by name: more may be added.
  struct Options {
    /// It runs on the participant's listener thread. Default: every goal is accepted.
    std::function<bool(const Goal&)> accepts{};
    /// While so many goals are running, further ones are rejected.
    std::size_t max_goals = 16;
  };

  Ros2ActionServer(const Ros2Node& node, std::string_view name, Handler handler, Options options = {})
      : Handle{detail::ros2::open_action_server(node, name, detail::ros2::action_types_for<Action>,
                                                erased(std::move(handler), std::move(options)))} {}

 private:
  static const Goal& goal_in(const void* request) {
    return static_cast<const typename Action::SendGoal_Request*>(request)->goal;
  }

  static detail::ros2::GoalHandlers erased(Handler handler, Options options) {
    return {[accepts = std::move(options.accepts)](const void* request) {
              return !accepts || accepts(goal_in(request));
            },
            [handler = std::move(handler)](const void* request, void* reply, const std::stop_token& token,
                                           const detail::ros2::GoalHandlers::SendFeedback& send) {
              Result& result = static_cast<typename Action::GetResult_Response*>(reply)->result;
              try {
                detail::assign_result(result,
                                      [&] { return handler(goal_in(request), Context{token, send}); });
                return true;
              } catch (GoalAbortedError<Result>& error) {
                result = std::move(error.result);
                return false;
              }
            },
            options.max_goals};
  }
};

}  // namespace wirecall
