// Actions run on threads of their own, so these tests use real sockets and wait for events.

#include <latch>

#include <gmock/gmock.h>

#include <wirecall/ros2/actions.hpp>

#include "action_messages.hpp"
#include "common/main.hpp"
#include "dds/expect.hpp"
#include "example_interfaces/action/Fibonacci.hpp"

namespace wirecall::test {
namespace {

using namespace std::chrono_literals;
using example_interfaces::action::Fibonacci;
using testing::ElementsAre;
using ActionServer = Ros2ActionServer<Fibonacci>;

/// The orders that are more than a count.
enum Order : std::int32_t { refused = -1, until_stopped = -2, gives_up = -3, throws = -4 };

Fibonacci::Result obey(const Fibonacci::Goal& goal, const ActionServer::Context& context) {
  if (goal.order == gives_up) throw GoalAbortedError{Fibonacci::Result{{7}}};
  if (goal.order == throws) throw std::runtime_error{"a bug"};
  for (std::int32_t i = 1; i <= std::max(goal.order, 1); ++i) context.send_feedback({{i}});
  if (goal.order == until_stopped) {
    std::latch stopped{1};
    const std::stop_callback on_stop{context.stop_token(), [&] { stopped.count_down(); }};
    stopped.wait();
  }
  return {{goal.order}};
}

template <class Error>
std::vector<std::int32_t> result_in(Ros2Goal<Fibonacci>& goal) try {
  goal.result.get();
  throw std::logic_error{"the goal succeeded"};
} catch (const Error& error) {
  return error.result.sequence;
}

class Ros2Actions : public testing::Test {
 protected:
  using Aborted = GoalAbortedError<Fibonacci::Result>;
  using Cancelled = GoalCancelledError<Fibonacci::Result>;

  ActionServer server_in(const Ros2Node& node) const {
    return {node,
            name,
            obey,
            {.accepts = [](const auto& goal) { return goal.order != refused; }, .max_goals = 2}};
  }

  const std::string name = unique_name("/count");
  const Ros2Node server_node{DomainParticipant{{.log_level = LogLevel::error}}, "/server"};
  const Ros2Node client_node{DomainParticipant{}, "/client"};
  std::optional<ActionServer> server = server_in(server_node);
  std::optional<Ros2ActionClient<Fibonacci>> client{std::in_place, client_node, name};
};

TEST_F(Ros2Actions, AGoalGivesAllItsFeedbackAndThenItsResult) {
  for (int round = 0; round < 20; ++round) {
    auto goal = client->send({50});
    std::int32_t count = 0;
    for (const Fibonacci::Feedback& feedback : goal.feedback)
      EXPECT_THAT(feedback.sequence, ElementsAre(++count));
    EXPECT_EQ(count, 50);
    EXPECT_THAT(goal.result.get().sequence, ElementsAre(50));
    EXPECT_EQ(goal.status(), GoalStatus::succeeded);
  }
}

TEST_F(Ros2Actions, UnreadFeedbackHoldsNothingUpAndKeepsTheNewest) {
  auto goal = client->send({1000});
  goal.result.wait();
  std::vector<std::int32_t> kept;
  for (const Fibonacci::Feedback& feedback : goal.feedback) kept.push_back(feedback.sequence.at(0));
  EXPECT_EQ(kept.size(), 256U);
  EXPECT_EQ(kept.back(), 1000);
}

TEST_F(Ros2Actions, AGoalIsRejectedByTheApplicationOrForWantOfRoom) {
  EXPECT_THROW(client->send({refused}), GoalRejectedError);
  const std::array running{client->send({until_stopped}), client->send({until_stopped})};
  EXPECT_THROW(client->send({1}), GoalRejectedError);
}

TEST_F(Ros2Actions, AnAbortedGoalHasItsResult) {
  auto given_up = client->send({gives_up});
  EXPECT_THAT(result_in<Aborted>(given_up), ElementsAre(7));
  auto failed = client->send({throws});
  EXPECT_THAT(result_in<Aborted>(failed), ElementsAre());
  EXPECT_EQ(failed.status(), GoalStatus::aborted);
}

TEST_F(Ros2Actions, AStopTokenCancelsItsOwnGoalAtItsOwnServer) {
  const ActionServer second = server_in(Ros2Node{DomainParticipant{}, "/second"});
  auto other = client->send({until_stopped});
  for (int round = 0; round < 10; ++round) {
    std::stop_source stop;
    auto goal = client->send({until_stopped}, {.stop_token = stop.get_token()});
    ASSERT_TRUE(goal.feedback.next());
    stop.request_stop();
    EXPECT_THAT(result_in<Cancelled>(goal), ElementsAre(until_stopped));
    EXPECT_THROW(client->send({1}, {.stop_token = stop.get_token()}), CancelledError);
  }
  EXPECT_EQ(other.result.wait_for(0s), std::future_status::timeout);
}

TEST_F(Ros2Actions, TheServicesAndTheStatusAreThoseOfRos2) {
  using namespace detail::ros2;
  const auto params = [&](const char* service) {
    return dds::rpc::RequesterParams{}
        .domain_participant(client_node.participant())
        .service_name(name + "/_action/" + service);
  };
  dds::rpc::Requester<CancelRequest, CancelReply> canceller{params("cancel_goal")};
  const auto cancel = [&](const GoalInfo& which) {
    return canceller.send_request_async({which}).get().data();
  };
  auto goal = client->send({until_stopped});
  ASSERT_TRUE(goal.feedback.next());
  auto reports = client_node.subscriber<GoalReports>(name + "/_action/status", status_qos);
  ASSERT_TRUE(reports.wait_for_data(30s));
  const GoalReport report = reports.take()[0].data().status_list.at(0);
  EXPECT_EQ(GoalStatus{report.status}, GoalStatus::executing);

  EXPECT_EQ(CancelCode{cancel({{{1}}}).return_code}, CancelCode::unknown_goal);
  EXPECT_TRUE(cancel({{}, {1, 0}}).goals_canceling.empty()) << "it was accepted after that time";
  EXPECT_EQ(cancel({}).goals_canceling.at(0).goal_id.uuid, report.goal_info.goal_id.uuid);
  result_in<Cancelled>(goal);
  EXPECT_EQ(CancelCode{cancel({report.goal_info.goal_id}).return_code}, CancelCode::goal_terminated);

  dds::rpc::Requester<Fibonacci::GetResult_Request, Fibonacci::GetResult_Response> asker{
      params("get_result")};
  EXPECT_EQ(asker.send_request_async({{report.goal_info.goal_id.uuid}}).get().data().status, 5);
  EXPECT_EQ(asker.send_request_async({}).get().data().status, 0);
}

TEST_F(Ros2Actions, EveryGoalEndsWhenEitherSideGoes) {
  auto goal = client->send({until_stopped});
  server_node.participant().close();
  EXPECT_THROW(goal.result.get(), dds::core::Exception);
  server.reset();

  server = server_in(Ros2Node{DomainParticipant{}, "/successor"});
  goal = client->send({until_stopped});
  client.reset();
  EXPECT_ERROR(AlreadyClosedError, "is closed", goal.result.get());
  EXPECT_ERROR(AlreadyClosedError, "is closed", [&] {
    while (goal.feedback.next()) {
    }
  }());
}

TEST_F(Ros2Actions, AServerThatClosesStopsItsGoals) {
  auto goal = client->send({until_stopped});
  ASSERT_TRUE(goal.feedback.next());
  server.reset();
  EXPECT_THROW(goal.result.get(), dds::core::Exception);
  EXPECT_ERROR(TimeoutError, name,
               Ros2ActionClient<Fibonacci>(client_node, name + "x").send({1}, {.timeout = 10ms}));
}

}  // namespace
}  // namespace wirecall::test
