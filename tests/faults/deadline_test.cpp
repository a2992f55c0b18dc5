// Deadlines and cancellation, at both ends.

#include "faults/desk.hpp"

namespace wirecall::test {
namespace {

using dds::core::TimeoutError;
using Deadline = WithClient;
using Cancellation = WithClient;

TEST_F(Deadline, OfTheCallGoesBeforeTheClientsAndEachCallKeepsItsOwn) {
  Instance one{network, "one"};
  one.holds = true;
  Client caller = new_client(ClientParams{}.timeout(2s));
  const rtps::Instant start = network.now();
  auto longer = caller.with({.timeout = 3s}).run_async(1, {});
  auto usual = caller.run_async(2, {});
  auto shorter = caller.with({.timeout = 1s}).with({.idempotent = true}).run_async(3, {});

  EXPECT_ENDING(TimeoutError, may_have_run, "within 1 s", shorter.get());
  EXPECT_EQ(network.now() - start, 1s);
  EXPECT_ENDING(TimeoutError, may_have_run, "instance 'one' within 2 s", usual.get());
  EXPECT_EQ(network.now() - start, 2s);
  EXPECT_ENDING(TimeoutError, may_have_run, "within 3 s", longer.get());
  EXPECT_EQ(network.now() - start, 3s);
}

TEST_F(Deadline, ThatHasPassedSendsNothing) {
  const Instance one{network, "one"};
  client.wait_for_service();
  EXPECT_ENDING(TimeoutError, never_sent, "no time left", client.with({.timeout = -1s}).run(1, {}));
  settle();
  EXPECT_EQ(one.begun, Ids{});
}

TEST_F(Deadline, WithNoServiceSaysSo) {
  EXPECT_ENDING(TimeoutError, no_service, "nothing reads topic", client.run(1, {}));
  EXPECT_EQ(home.counters().calls.timed_out, 1U);
}

TEST_F(Deadline, OfARequestThatNeverGotIntoTheWindowSaysNeverSent) {
  const Instance one{network, "one"};
  timed_call(client);
  network.cut(one.participant.address, home.address);
  auto large = client.run_async(1, pattern(1 << 20));
  EXPECT_ENDING(TimeoutError, never_sent, "never sent", client.with({.timeout = 10ms}).run(2, {}));
  network.heal();
  EXPECT_EQ(large.get().id, 1U);
  settle();
  EXPECT_EQ(one.begun, (Ids{0, 1}));
}

TEST_F(Deadline, WhatIsRefusedBeforeSendingWasNeverSent) {
  Client caller = new_client({}, {.limits = {.max_sample_size = 100}});
  EXPECT_ENDING(dds::core::OutOfResourcesError, never_sent, "max_sample_size", caller.run(1, pattern(200)));
  caller.close();
  EXPECT_ENDING(dds::core::AlreadyClosedError, never_sent, "closed", caller.run(1, {}));
}

TEST_F(Deadline, IsSeenByTheHandlerWithItsCallerAndLessWhatARepairTook) {
  Instance one{network, "one"};
  timed_call(client);
  one.holds = true;
  network.cut(home.address, one.participant.address);
  const auto call = client.with({.timeout = 5s}).run_async(1, {});
  const rtps::Instant deadline = network.now() + 5s;
  network.run_for(1s);
  network.heal();
  ASSERT_TRUE(network.run_until([&] { return !one.held.empty(); }, 3s));

  const CallContext context = one.held.front().call;
  const std::stop_token token = context.stop_token();
  EXPECT_EQ(context.identity().writer_guid, client.get_request_datawriter<work::Worker_Request>().guid());
  EXPECT_EQ(context.time_left(), deadline - network.now() + network.faults.delay);
  EXPECT_FALSE(context.is_cancelled());
  ASSERT_TRUE(network.run_until([&] { return token.stop_requested(); }, 5s));
  EXPECT_EQ(network.now(), deadline + network.faults.delay);
  EXPECT_TRUE(context.is_cancelled());
  EXPECT_ERROR(PreconditionNotMetError, "no operation", this_call());
}

TEST_F(Deadline, ThatPassesInTheServicesQueueSkipsTheWork) {
  Instance one{network, "one"};
  one.service.pause();
  auto patient = client.run_async(1, {});
  EXPECT_ENDING(TimeoutError, may_have_run, "no reply", client.with({.timeout = 1s}).run(2, {}));
  settle();
  one.service.resume();
  EXPECT_EQ(patient.get().id, 1U);
  settle();
  EXPECT_EQ(one.begun, Ids{1});
  EXPECT_EQ(one.participant.counters().dropped.expired_samples, 1U);
}

TEST_F(Cancellation, BeforeThereIsAServiceSendsNothing) {
  std::stop_source stop;
  auto queued = client.with({.stop_token = stop.get_token()}).run_async(1, {});
  stop.request_stop();
  EXPECT_TRUE(is_ready(queued));
  EXPECT_ENDING(CancelledError, never_sent, "never sent", queued.get());
  const Instance one{network, "one"};
  client.wait_for_service();
  EXPECT_ENDING(CancelledError, never_sent, "never sent",
                client.with({.stop_token = stop.get_token()}).run(2, {}));
  settle();
  EXPECT_EQ(one.begun, Ids{});
  EXPECT_EQ(home.counters().calls.cancelled, 2U);
}

TEST_F(Cancellation, TakesTheRequestOutOfTheServicesQueue) {
  Instance one{network, "one"};
  one.service.pause();
  std::stop_source stop;
  auto cancelled = client.with({.stop_token = stop.get_token()}).run_async(1, {});
  auto kept = client.run_async(2, {});
  settle();
  stop.request_stop();
  EXPECT_TRUE(is_ready(cancelled));
  EXPECT_ENDING(CancelledError, may_have_run, "cancelled", cancelled.get());
  settle();
  one.service.resume();
  EXPECT_EQ(kept.get().id, 2U);
  EXPECT_EQ(one.begun, Ids{2});
  EXPECT_EQ(one.participant.counters().requests.cancelled, 1U);
}

TEST_F(Cancellation, ReachesTheHandlerAndThroughItTheNextService) {
  Instance back{network, "back"};
  back.holds = true;
  Instance front{network, "front"};
  Client onward{ClientParams{}.domain_participant(front.participant).instance_name("back")};
  front.action = [&](std::uint32_t id) { onward.with({.stop_token = this_call().stop_token()}).run(id, {}); };
  client.bind("front");

  std::stop_source stop;
  const auto call = client.with({.stop_token = stop.get_token()}).run_async(1, {});
  back.action = [&](std::uint32_t) { stop.request_stop(); };
  settle();
  ASSERT_EQ(back.held.size(), 1U);
  EXPECT_TRUE(back.held.front().call.is_cancelled());
  EXPECT_EQ(front.participant.counters().calls.cancelled, 1U);
  EXPECT_EQ(lines_with(network.log, "error"), 0);
}

TEST_F(Cancellation, AfterTheReplyChangesNothing) {
  const Instance one{network, "one"};
  std::stop_source stop;
  auto call = client.with({.stop_token = stop.get_token()}).run_async(1, {});
  call.wait();
  stop.request_stop();
  EXPECT_EQ(call.get().id, 1U);
}

TEST_F(Cancellation, IsNotSentToAServiceThatHasNotAnnouncedItUnderstands) {
  const Instance foreign{network, "foreign", {.vendor_id = {0x57, 0x44}}};
  timed_call(client);
  settle();
  int samples = 0;
  network.filter = [&](const Packet& packet) {
    for (const rtps::Submessage& submessage : submessages(packet)) {
      const auto* data = std::get_if<rtps::Data>(&submessage);
      if (data == nullptr || is_builtin(data->route.writer) || packet.from.ipv4() != home.address) continue;
      EXPECT_EQ(data->qos.call, std::nullopt);
      ++samples;
    }
    return true;
  };
  std::stop_source stop;
  const auto call = client.with({.stop_token = stop.get_token()}).run_async(1, {});
  stop.request_stop();
  settle();
  EXPECT_EQ(samples, 1);
  network.filter = nullptr;
}

TEST_F(Cancellation, DoesNotDisplaceARequestInAKeepLastHistory) {
  Instance one{network, "one"};
  one.holds = true;
  Client caller = new_client(ClientParams{}.datawriter_qos({.history = History::keep_last(1)}));
  std::stop_source stop;
  const auto first = caller.with({.stop_token = stop.get_token()}).run_async(1, {});
  settle();
  network.faults.loss = 1;
  const auto second = caller.run_async(2, {});
  stop.request_stop();
  network.faults.loss = 0;
  settle();
  EXPECT_EQ(one.begun, (Ids{1, 2}));
}

}  // namespace
}  // namespace wirecall::test
