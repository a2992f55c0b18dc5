// The state that a service announces, which `wirecall why` reports.

#include <wirecall/dds/detail/node.hpp>

#include "faults/desk.hpp"

namespace wirecall::test {
namespace {

class AnnouncedState : public WithClient {
 protected:
  using State = discovery::ServiceNote::State;

  /// As the client's participant has last heard it.
  State state() const {
    detail::Node& node = *detail::Access::core(home);
    const auto lock = node.lock();
    for (const auto& [guid, entry] : node.discovery().endpoints().entries()) {
      if (entry.data->service && !entry.is_retiring) return entry.data->service->state;
    }
    return State::unknown;
  }

  /// How often the state changes while the server is run for a moment and left alone for `pause`, in turn.
  int changes_in_loop(int turns, std::chrono::milliseconds pause) {
    int changes = 0;
    State last = state();
    for (int i = 0; i < turns; ++i) {
      server.run(1ms);
      for (auto left = pause; left > 0ms; left -= 50ms) {
        network.run_for(50ms);
        changes += std::exchange(last, state()) != state() ? 1 : 0;
      }
    }
    return changes;
  }

  Desk desk;
  dds::rpc::Server server;
  const ServiceParams params = ServiceParams{}.domain_participant(network.add()).instance_name("left");
  Service service{desk, server, params};
};

TEST_F(AnnouncedState, TellsAServerThatNeverRanFromOneThatRunsAndOneThatHasReturned) {
  network.run_for(1100ms);
  EXPECT_EQ(state(), State::never_run);
  server.run(1min);
  EXPECT_EQ(state(), State::serving);
  network.run_for(2100ms);
  EXPECT_EQ(state(), State::no_longer_run);

  auto call = client.run_async(1, {});
  server.run(1s);
  EXPECT_EQ(call.get().id, 1U);
  EXPECT_EQ(state(), State::serving);
}

TEST_F(AnnouncedState, StaysWhileRunIsCalledInALoop) {
  server.run(100ms);
  EXPECT_EQ(changes_in_loop(100, 100ms), 0);
  EXPECT_EQ(state(), State::serving);
}

TEST_F(AnnouncedState, SettlesEvenIfTheLoopIsSlow) {
  server.run(100ms);
  EXPECT_GT(changes_in_loop(5, 3s), 0);
  EXPECT_EQ(changes_in_loop(20, 3s), 0);
}

TEST_F(AnnouncedState, ShowsAPauseAlsoAfterClosingAndEnabling) {
  service.pause();
  server.run(200ms);
  EXPECT_EQ(state(), State::paused);
  service.close();
  service.enable();
  server.run(200ms);
  EXPECT_EQ(state(), State::paused);
  service.resume();
  server.run(200ms);
  EXPECT_EQ(state(), State::serving);
}

TEST_F(AnnouncedState, ShowsADrainSoThatNobodyTakesTheSuccessorForASecondInstance) {
  desk.holds = true;
  const auto call = client.run_async(1, {});
  server.run(1s);
  const auto drained = service.drain_async(1h);
  server.run(100ms);
  EXPECT_EQ(state(), State::draining);

  const Instance successor{network, "left"};
  Client latecomer = new_client();
  latecomer.wait_for_services(2);
  server.run(20s);
  EXPECT_EQ(lines_with(network.log, "have the instance name"), 0);
}

}  // namespace
}  // namespace wirecall::test
