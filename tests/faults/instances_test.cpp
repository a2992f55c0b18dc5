// Several instances of one service, overload, and shutting one down.

#include <map>

#include "faults/desk.hpp"

namespace wirecall::test {
namespace {

using dds::core::TimeoutError;
using dds::rpc::RemoteOutOfResourcesError;

class TwoInstances : public WithClient {
 protected:
  TwoInstances() {
    client.wait_for_service();
    second.emplace(network, "second", small_queue);
    client.wait_for_services(2);
    settle();
  }

  ParticipantSettings small_queue{.limits = {.max_queued_requests = 8}};
  Instance first{network, "first", small_queue};
  std::optional<Instance> second;
};

TEST_F(TwoInstances, CallsInTurnStayWithTheOldestAndCallsAtOnceSpread) {
  for (int i = 0; i < 3; ++i) EXPECT_EQ(client.run(0, {}).instance, "first");
  first.holds = true;
  const auto slow = client.run_async(1, {});
  for (int i = 0; i < 3; ++i) EXPECT_EQ(client.run(0, {}).instance, "second");
  second->holds = true;
  for (int i = 0; i < 5; ++i) client.run_async(2, {});
  settle();
  EXPECT_EQ(first.held.size(), 3U);
  EXPECT_EQ(second->held.size(), 3U);
}

TEST_F(TwoInstances, RoundRobinTakesEachInTurnAndEachCallRunsOnOne) {
  Client caller = new_client(ClientParams{}.balancing(Balancing::round_robin));
  caller.wait_for_services(2);
  for (std::uint32_t id = 0; id < 6; ++id) caller.run(id, {});
  EXPECT_EQ((std::set{first.begun, second->begun}), (std::set<Ids>{{0, 2, 4}, {1, 3, 5}}));
}

TEST_F(TwoInstances, NewCallsLeaveASilentOneLongBeforeItsLeaseAndReturnWithIt) {
  network.partition(home.address, first.participant.address);
  EXPECT_ENDING(TimeoutError, may_have_run, "no reply", client.with({.timeout = 50ms}).run(1, {}));
  for (int i = 0; i < 3; ++i) {
    EXPECT_EQ(client.run(2, {}).instance, "second");
    network.run_for(1s);
  }
  network.heal();
  network.run_for(2s);
  EXPECT_EQ(client.run(3, {}).instance, "first");
  EXPECT_EQ(first.begun, Ids{3});
}

TEST_F(TwoInstances, AnIdleClientKnowsOfADeathBeforeItsNextCall) {
  network.run_for(1min);
  network.kill(first.participant.address);
  network.run_for(1100ms);
  EXPECT_EQ(client.run(1, {}).instance, "second");
}

TEST_F(TwoInstances, ADrainThatDoesNotWaitEndsWhenItIsDoneOrLateOrClosed) {
  first.holds = true;
  auto call = client.run_async(1, {});
  settle();
  EXPECT_FALSE(first.service.drain_async(1s).get());
  auto drained = first.service.drain_async(10s);
  EXPECT_FALSE(is_ready(drained, 1s));
  first.release();
  EXPECT_TRUE(drained.get());
  EXPECT_EQ(call.get().instance, "first");

  second->holds = true;
  client.run_async(2, {});
  settle();
  drained = second->service.drain_async(Duration::infinite());
  second->service.close();
  EXPECT_FALSE(drained.get());
  EXPECT_TRUE(second->service.drain_async(1s).get());
}

TEST_F(TwoInstances, ACallThatMayHaveRunIsNotRepeated) {
  first.holds = true;
  auto call = client.run_async(1, {});
  settle();
  network.kill(first.participant.address);
  EXPECT_TRUE(is_ready(call, 10s));
  EXPECT_ENDING(dds::core::Error, may_have_run, "lost before it replied", call.get());
  EXPECT_EQ(second->begun, Ids{});
}

TEST_F(TwoInstances, AnIdempotentCallMovesWithinASecondOfItsInstancesDeath) {
  first.holds = second->holds = true;
  auto marked = client.look_async(1);
  const auto other = client.look_async(2);
  auto allowed = client.with({.idempotent = true}).run_async(3, pattern(5000));
  settle();
  ASSERT_EQ(first.begun, (Ids{1, 3}));
  network.kill(first.participant.address);
  second->release();
  EXPECT_TRUE(is_ready(marked, 1s));
  EXPECT_EQ(marked.get().instance, "second");
  EXPECT_EQ(allowed.get().data, reversed(pattern(5000)));
  EXPECT_EQ(home.counters().calls.moved, 2U);
}

TEST_F(TwoInstances, AnIdempotentCallThatFindsNoOtherStillSaysThatItMayHaveRun) {
  first.holds = true;
  client.bind("first");
  auto call = client.look_async(1);
  settle();
  first.service.close();
  EXPECT_ENDING(TimeoutError, may_have_run, "was not sent again", call.get());
}

TEST_F(TwoInstances, ACallToAllGathersEachAnswerAndEachFailure) {
  second->action = [](std::uint32_t) { throw work::Failed{"jam"}; };
  Instance third{network, "third"};
  client.wait_for_services(3);
  network.kill(third.participant.address);

  auto calls = call_all(client.with({.timeout = 1s}), [](Client& one) { return one.run_async(7, {}); });
  ASSERT_EQ(calls.size(), 3U);
  EXPECT_EQ(calls[0].instance_name, "first");
  EXPECT_EQ(calls[0].result.get().instance, "first");
  EXPECT_THROW(calls[1].result.get(), work::Failed);
  EXPECT_THROW(calls[2].result.get(), TimeoutError);
  EXPECT_EQ(first.begun, Ids{7});
}

TEST_F(TwoInstances, ABusyOnePassesItsCallOnAndOnlyWhenAllAreIsItRefused) {
  first.holds = second->holds = true;
  Client hog = new_client(ClientParams{}.instance_name("first"));
  for (int i = 0; i < 8; ++i) hog.run_async(0, {});
  settle();
  std::vector<future<work::Done>> calls(8);
  for (auto& call : calls) call = client.run_async(1, {});
  settle();
  EXPECT_ENDING(RemoteOutOfResourcesError, refused, "max_queued_requests", client.run(2, {}));
  second->release();
  for (auto& call : calls) EXPECT_EQ(call.get().instance, "second");
  EXPECT_EQ(first.begun, Ids(8, 0));
  EXPECT_EQ(home.counters().calls.refused, 1U);
}

TEST_F(TwoInstances, DrainingFinishesItsOwnCallsAndLosesNoneThatCrossedIt) {
  first.service.pause();
  client.bind("first");
  auto queued = client.run_async(1, {});
  settle();
  client.unbind();
  auto elsewhere = client.run_async(2, {});
  auto crossing = client.run_async(3, {});
  first.service.resume();

  EXPECT_TRUE(first.service.drain(1s));
  EXPECT_EQ(first.service.status(), dds::rpc::CLOSED);
  EXPECT_EQ(queued.get().instance, "first");
  EXPECT_EQ(elsewhere.get().instance, "second");
  EXPECT_EQ(crossing.get().instance, "second");
  EXPECT_EQ(first.begun, Ids{1});
}

TEST_F(TwoInstances, ClosingHandsOnWhatHadNotBegun) {
  first.service.pause();
  auto call = client.run_async(1, {});
  settle();
  first.service.close();
  EXPECT_EQ(call.get().instance, "second");
}

TEST_F(TwoInstances, ADrainThatRunsOutOfTimeCancelsWhatIsLeft) {
  first.holds = true;
  auto call = client.run_async(1, {});
  settle();
  EXPECT_FALSE(first.service.drain(1s));
  EXPECT_TRUE(first.held.front().call.is_cancelled());
  EXPECT_ENDING(dds::core::Error, may_have_run, "closed", call.get());
}

using OneInstance = WithClient;

TEST_F(OneInstance, ACallToAllWaitsForIt) {
  const auto look = [](Client& one) { return one.look(1); };
  EXPECT_ENDING(TimeoutError, no_service, "nothing reads", call_all(client, look));
  const Instance one{network, "one"};
  EXPECT_EQ(call_all(client, look).at(0).result.instance, "one");
}

TEST_F(OneInstance, WhileItIsSilentNewCallsAreHeldBackAndAreSureNotToHaveRun) {
  Instance one{network, "one"};
  one.holds = true;
  std::stop_source stop;
  client.with({.stop_token = stop.get_token()}).run_async(1, {});
  settle();
  one.holds = false;
  network.partition(home.address, one.participant.address);
  network.run_for(1s);
  EXPECT_ENDING(TimeoutError, never_sent, "silent", client.with({.timeout = 1s}).run(2, {}));

  auto patient = client.run_async(3, {});
  stop.request_stop();  // takes a later number than the call that waits
  network.heal();
  EXPECT_EQ(patient.get().id, 3U);
  EXPECT_EQ(one.begun, (Ids{1, 3}));
}

TEST_F(OneInstance, ABurstIntoASmallQueueEndsEachCallInAReplyOrInBusy) {
  Instance one{network, "one", {.limits = {.max_queued_requests = 16}}};
  client.wait_for_service();
  one.service.pause();
  std::vector<future<work::Done>> calls(1000);
  for (std::uint32_t id = 0; id < 1000; ++id) calls[id] = client.run_async(id, {});
  settle();
  one.service.resume();
  for (std::uint32_t id = 0; id < 16; ++id) EXPECT_EQ(calls[id].get().id, id);
  for (std::uint32_t id = 16; id < 1000; ++id)
    EXPECT_ENDING(RemoteOutOfResourcesError, refused, "busy", calls[id].get());
  EXPECT_EQ(one.participant.counters().requests.refused, 984U);
  EXPECT_EQ(one.participant.counters().requests.handled, 16U);
}

TEST_F(OneInstance, AnotherStacksCallerIsRefusedWithTheStandardsCode) {
  Instance one{network, "one", {.limits = {.max_queued_requests = 1}}};
  one.holds = true;
  Client foreign = new_client({}, {.vendor_id = {0x57, 0x44}});
  const auto held = foreign.run_async(1, {});
  EXPECT_THROW(foreign.run(2, {}), RemoteOutOfResourcesError);
  EXPECT_EQ(one.begun, Ids{1});
}

TEST_F(OneInstance, AHandlersOwnLackOfResourcesIsNoRefusal) {
  Instance one{network, "one"};
  one.action = [](std::uint32_t) { throw RemoteOutOfResourcesError{}; };
  EXPECT_ENDING(RemoteOutOfResourcesError, may_have_run, "resources", client.run(1, {}));
  EXPECT_EQ(one.participant.counters().requests.failed, 1U);
}

TEST_F(OneInstance, ALaterReplyMayBeADeclaredExceptionOrABrokenPromise) {
  Instance one{network, "one"};
  one.holds = true;
  auto failed = client.run_async(1, {});
  auto forgotten = client.run_async(2, {});
  settle();
  one.held.front().promise.set_exception(std::make_exception_ptr(work::Failed{"jam"}));
  EXPECT_THROW(one.held.front().promise.set_value({}), std::future_error);
  one.held.clear();
  EXPECT_THROW(failed.get(), work::Failed);
  EXPECT_THROW(forgotten.get(), dds::rpc::RemoteUnknownExceptionError);
  EXPECT_EQ(lines_with(network.log, "Broken promise"), 1);
}

TEST_F(OneInstance, AServerWithNoThreadDrainsOnTheCallers) {
  Desk desk;
  dds::rpc::Server server;
  const Service service{desk, server, ServiceParams{}.domain_participant(network.add())};
  desk.action = [&](std::uint32_t) { EXPECT_ERROR(PreconditionNotMetError, "stop", server.drain(1s)); };
  auto call = client.run_async(1, {});
  settle();
  EXPECT_TRUE(server.drain(1s));
  EXPECT_EQ(call.get().id, 1U);
  EXPECT_EQ(service.status(), dds::rpc::CLOSED);
}

TEST_F(OneInstance, AHandlerThatWaitsForItsOwnOnlyThreadFailsAtOnce) {
  Desk desk;
  dds::rpc::Server server;
  const SimParticipant host = network.add();
  const Service service{desk, server, ServiceParams{}.domain_participant(host)};
  Client itself{ClientParams{}.domain_participant(host)};
  desk.action = [&](std::uint32_t id) {
    if (id == 1) {
      EXPECT_ERROR(PreconditionNotMetError, "more threads", itself.run(2, {}));
    }
  };
  auto call = client.run_async(1, {});
  server.run(100ms);
  ASSERT_TRUE(is_ready(call));
  EXPECT_EQ(call.get().id, 1U);
}

TEST_F(OneInstance, AHandlerMayCreateAndDestroyClientsAndServices) {
  Instance one{network, "one"};
  const Instance other{network, "other"};
  one.action = [&](std::uint32_t) {
    Desk desk;
    const Service passing{desk, ServiceParams{}.domain_participant(one.participant).service_name("Passing")};
    Client onward{ClientParams{}.domain_participant(one.participant).instance_name("other")};
    EXPECT_EQ(onward.run(2, {}).instance, "other");
  };
  client.bind("one");
  EXPECT_EQ(client.run(1, {}).instance, "one");
}

}  // namespace
}  // namespace wirecall::test
