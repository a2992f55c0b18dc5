// Peers that die, restart, freeze or crowd in, and clocks that jump.

#include <list>

#include "common/heap.hpp"
#include "faults/desk.hpp"

namespace wirecall::test {
namespace {

using dds::core::TimeoutError;
using Outage = WithClient;
using Arrival = WithClient;

constexpr std::ptrdiff_t kilobyte = 1024;

bool is_discovery(const Packet& packet) { return packet.to.port % 2 == 0; }

TEST_F(Outage, ACallerThatExitsMidCallCostsTheServiceOneCountedReply) {
  Instance one{network, "one"};
  std::optional<Client> leaving = new_client();
  leaving->run_async(1, {});
  one.holds = true;
  settle();
  leaving.reset();
  settle();
  EXPECT_TRUE(one.held.front().call.is_cancelled());
  one.release();
  EXPECT_EQ(client.run(2, {}).id, 2U);
  EXPECT_EQ(one.participant.counters().dropped.replies_without_caller, 1U);
}

TEST_F(Outage, AHundredThousandCallsToADeadServiceLeaveMemoryFlat) {
  const Instance one{network, "one"};
  timed_call(client);
  network.kill(one.participant.address);
  Client hasty = client.with({.timeout = 20ms});
  const auto call = [&](int times) {
    for (int i = 0; i < times; ++i) {
      hasty.run_async(1, {});
      if (i % 100 == 99) network.run_for(20ms);
    }
    return heap_in_use();
  };
  const std::ptrdiff_t early = call(5'000);
  EXPECT_LE(call(95'000), early + 32 * kilobyte);
  EXPECT_EQ(home.counters().calls.timed_out, 100'000U);
}

TEST_F(Outage, AFrozenClientWithAFullHistoryDelaysNoOther) {
  Instance one{network, "one", {.limits = {.max_history_samples = 8}}};
  const SimParticipant frozen = network.add();
  Client greedy{ClientParams{}.domain_participant(frozen)};
  timed_call(greedy);
  const rtps::Nanoseconds usual = (timed_call(client), timed_call(client));

  network.cut(one.participant.address, frozen.address);
  std::vector<future<work::Done>> calls;
  for (std::uint32_t id = 0; id < 12; ++id) {
    calls.push_back(greedy.run_async(id, {}));
    network.run_for(200us);
  }
  for (int i = 0; i < 20; ++i) {
    EXPECT_EQ(timed_call(client), usual);
    network.run_for(10ms);
  }
  network.heal();
  for (std::uint32_t id = 0; id < 12; ++id) EXPECT_EQ(calls[id].get().id, id);
}

TEST_F(Outage, AServiceThatRestartsInsideItsLeaseIsNewAtOnce) {
  Instance old{network, "old"};
  old.holds = true;
  auto interrupted = client.run_async(1, {});
  settle();
  network.kill(old.participant.address);
  const Instance fresh{network, "fresh", {}, {.address = old.participant.address}};
  network.run_for(5ms);

  ASSERT_TRUE(is_ready(interrupted));
  EXPECT_ENDING(dds::core::Error, may_have_run, "lost", interrupted.get());
  EXPECT_EQ(timed_call(client), 2 * network.faults.delay);
  EXPECT_EQ(fresh.begun, Ids{0});
}

TEST_F(Outage, ARestartedClientGetsNoReplyThatWasForTheOldOne) {
  Instance one{network, "one"};
  one.holds = true;
  client.run_async(1, {});
  settle();
  network.kill(home.address);
  Client fresh{ClientParams{}.domain_participant(network.add({}, {.address = home.address}))};
  auto call = fresh.run_async(2, {});
  settle();
  one.release();
  EXPECT_EQ(call.get().id, 2U);
}

TEST_F(Outage, AnAnnouncementThatComesAfterItsGoodbyeRevivesNobody) {
  std::optional<Packet> greeting;
  network.filter = [&](const Packet& packet) {
    if (packet.to.port == 7400 && packet.from.ipv4() != home.address && !greeting) greeting = packet;
    return true;
  };
  Instance one{network, "one"};
  timed_call(client);
  network.filter = nullptr;
  one.participant.close();
  settle();
  const auto found = lines_with(network.log, "found participant");
  network.send(greeting->from, greeting->to, greeting->datagram.bytes());
  settle();
  EXPECT_EQ(lines_with(network.log, "found participant"), found);
}

TEST_F(Outage, ThatOutlastsOnlyOneSidesLeaseHealsUnaided) {
  for (const auto& [services, callers] : {std::pair{1s, 60s}, std::pair{60s, 1s}}) {
    const Instance one{network, "one", {.lease = services}};
    const SimParticipant host = network.add({.lease = callers});
    Client caller{ClientParams{}.domain_participant(host)};
    caller.run(1, {});
    network.partition(host.address, one.participant.address);
    network.run_for(5s);
    network.heal();
    EXPECT_EQ(caller.run(2, {}).id, 2U);
    EXPECT_EQ(one.begun, (Ids{1, 2}));
  }
}

TEST_F(Outage, AClientThatWasStoppedBeyondItsLeaseGoesOnCalling) {
  const Instance one{network, "one"};
  // The call is made before the client's participant has noticed anything, or at some point while it does.
  for (const rtps::Nanoseconds delay : {-1us, 0us, 100us, 200us, 300us, 500us, 1000us}) {
    timed_call(client);
    network.stop_for(home.address, 12s);
    network.run_for(12s + delay);
    EXPECT_LE(timed_call(client), 100ms);
  }
  EXPECT_EQ(one.begun.size(), 14U);
}

TEST_F(Outage, AReplyThatCameWhileItsClientWasStoppedIsTaken) {
  Instance one{network, "one"};
  one.holds = true;
  auto call = client.run_async(1, {});
  network.run_for(1s);
  network.stop_for(home.address, 20s);
  network.run_for(5s);
  one.release();
  network.run_for(15s);
  EXPECT_EQ(call.get().id, 1U);
}

TEST_F(Outage, AParticipantThatIsAlwaysLateStillLosesADeadPeer) {
  const Instance one{network, "one"};
  timed_call(client);
  network.kill(one.participant.address);
  for (int i = 0; i < 10; ++i) {
    network.stop_for(home.address, 3s);
    network.run_for(3001ms);
  }
  EXPECT_EQ(client.get_discovered_service_instances(), std::vector<std::string>{});
}

TEST_F(Outage, CallsThatHadNotLeftWaitInOrderForAServiceThatWasLost) {
  const Instance one{network, "one"};
  timed_call(client);
  network.partition(home.address, one.participant.address);
  // The first is too large to leave without an answer, and holds up the second. The third is queued.
  std::vector<future<work::Done>> calls;
  calls.push_back(client.run_async(1, pattern(1'000'000)));
  calls.push_back(client.run_async(2, {}));
  network.run_for(1s);
  calls.push_back(client.run_async(3, {}));
  network.run_for(12s);
  network.heal();
  for (auto& call : calls) EXPECT_NO_THROW(call.get());
  EXPECT_EQ(one.begun, (Ids{0, 1, 2, 3}));
}

TEST_F(Outage, ACallThatHadNotLeftGoesToTheSuccessorOfAServiceThatClosed) {
  Instance old{network, "old"};
  timed_call(client);
  network.cut(home.address, old.participant.address);
  auto call = client.run_async(1, pattern(1'000'000));
  old.service.close();
  const Instance fresh{network, "fresh"};
  EXPECT_EQ(call.get().instance, "fresh");
}

TEST_F(Outage, ACallIsCancelledWithItsTemporaryClientHoweverQuickTheReply) {
  const Instance one{network, "one"};
  timed_call(client);
  // How long the thread is kept between the call and the client's destructor.
  for (const rtps::Nanoseconds delay : {0us, 100us, 300us, 500us, 700us, 5000us}) {
    for (const bool has_found_service : {false, true}) {
      std::optional<Client> temporary{std::in_place, ClientParams{}.domain_participant(home)};
      if (has_found_service) temporary->wait_for_service();
      auto call = temporary->run_async(1, {});
      network.run_for(delay);
      temporary.reset();
      EXPECT_ERROR(AlreadyClosedError, "was closed", call.get());
    }
  }
}

TEST_F(Outage, AReplyThatHasComeOutlivesItsClient) {
  const Instance one{network, "one"};
  std::optional<Client> brief = new_client();
  auto awaited = brief->run_async(1, {});
  awaited.wait();
  brief = new_client();
  auto left_alone = brief->run_async(2, {});
  network.run_for(1s);
  brief.reset();
  EXPECT_EQ(awaited.get().id, 1U);
  EXPECT_EQ(left_alone.get().id, 2U);
}

TEST_F(Outage, APeerThatHeardWithoutAnsweringIsLeftWithNoEndpointThatHasGone) {
  const SimParticipant other = network.add();
  DataWriter<Blob> writer{other, "brief"};
  std::optional<DataReader<Blob>> early{std::in_place, home, "brief"};
  ASSERT_TRUE(writer.wait_for_matches(1, 1s));
  network.cut(other.address, home.address);
  for (int i = 0; i < 1000; ++i) {
    const DataReader<Blob> brief{home, "brief"};
    network.run_for(1ms);
  }
  early.reset();
  const DataReader<Blob> late{home, "brief"};
  network.heal();
  network.run_for(5s);
  ASSERT_EQ(writer.matches().size(), 1U);
  EXPECT_EQ(writer.matches().front().guid, late.guid());
}

TEST_F(Outage, HoursOfCallsInATightLoopWedgeNothingAndLeakNothing) {
  network.faults = {.loss = 0.02, .duplication = 0.02, .reordering = 0.02, .delay = 100ms};
  Instance one{network, "one"};
  const auto call_for = [&](rtps::Nanoseconds length) {
    for (const rtps::Instant end = network.now() + length; network.now() < end; one.begun.clear())
      timed_call(client);
    return heap_in_use();
  };
  const std::ptrdiff_t early = call_for(5min);
  EXPECT_LE(call_for(2h), early + 32 * kilobyte);
}

TEST_F(Outage, AWallClockThatStepsAnHourChangesNothing) {
  Instance one{network, "one"};
  network.step_calendar(one.participant.address, -1h);
  timed_call(client);
  const auto datagrams_in_ten_seconds = [&] {
    const std::uint64_t before = home.counters().datagrams_sent;
    network.run_for(10s);
    return home.counters().datagrams_sent - before;
  };
  network.run_for(10s);
  const std::uint64_t usual = datagrams_in_ten_seconds();

  for (const auto& host : {home.address, one.participant.address}) {
    for (const auto step : {1h, -2h}) {
      one.holds = true;
      auto call = client.with({.timeout = 1s}).run_async(1, {});
      settle();
      network.step_calendar(host, step);
      network.run_for(500ms);
      one.release();
      EXPECT_EQ(call.get().id, 1U);
      network.run_for(1400ms);
      EXPECT_EQ(datagrams_in_ten_seconds(), usual);
    }
  }
  EXPECT_EQ(lines_with(network.log, "lost participant"), 0);
}

TEST_F(Outage, PeersAndClientsComeAndGoTenThousandTimesAndLeaveNothing) {
  const Limits few{.max_lost_writers = 16, .max_participants = 64, .max_remote_endpoints = 256};
  const ParticipantSettings quiet{.log_level = LogLevel::off, .lease = 200ms, .limits = few};
  Instance one{network, "one", quiet};
  client.close();
  home.close();
  const auto come_and_go = [&](int times) {
    for (int i = 0; i < times; ++i) {
      if (i % 4 < 2) {
        Client{ClientParams{}.domain_participant(one.participant)}.run(1, {});
        continue;
      }
      const SimParticipant host = network.add(quiet);
      Client caller{ClientParams{}.domain_participant(host)};
      caller.run(1, {});
      if (i % 4 == 3) network.kill(host.address);
    }
    one.begun = Ids{};
    network.run_for(1min);
    return heap_in_use();
  };
  const std::ptrdiff_t early = come_and_go(1'500);
  EXPECT_LE(come_and_go(8'500), early + 16 * kilobyte);
  const std::uint64_t turned_away = one.participant.counters().dropped.excess_announcements;
  std::vector<Client> full_house;
  while (full_house.size() < few.max_participants) full_house.emplace_back(new_client({}, quiet)).run(1, {});
  EXPECT_EQ(one.participant.counters().dropped.excess_announcements, turned_away);
}

TEST_F(Outage, ManyEntitiesCloseWithinASecondOnASilentNetwork) {
  const Instance one{network, "one"};
  std::list<Client> callers;
  for (int i = 0; i < 10; ++i) timed_call(callers.emplace_back(ClientParams{}.domain_participant(home)));
  network.faults.loss = 1;
  for (Client& caller : callers) caller.run_async(1, {});
  const rtps::Instant start = network.now();
  callers.clear();
  home.close();
  EXPECT_LE(network.now() - start, 1s);
}

TEST_F(Arrival, TheFirstReplyComesOnceWhicheverAnnouncementIsLateOrLost) {
  const Instance one{network, "one"};
  client.close();
  std::size_t calls = 0;
  for (const std::optional<rtps::Nanoseconds> delay :
       {std::optional{5s}, std::optional<std::chrono::seconds>{}}) {
    for (int victim = 0; victim < 20; ++victim) {
      network.filter = [&, seen = 0](Packet& packet) mutable {
        if (!is_discovery(packet) || seen++ != victim) return true;
        packet.delay = delay.value_or(0s);
        return delay.has_value();
      };
      Client newcomer = new_client();
      EXPECT_LE(timed_call(newcomer), 100ms) << "datagram " << victim;
      network.run_for(6s);
      EXPECT_EQ(one.begun.size(), ++calls);
    }
  }
  network.filter = nullptr;
}

TEST_F(Arrival, ARequestIsHeldWhileAllWordOfItsReplyReaderIsLate) {
  const Instance one{network, "one"};
  const rtps::Instant until = network.now() + 5s;
  network.filter = [&](const Packet& packet) {
    return network.now() >= until || packet.from.ipv4() != home.address ||
           std::ranges::none_of(submessages(packet), [](const rtps::Submessage& submessage) {
             const auto* data = std::get_if<rtps::Data>(&submessage);
             return data != nullptr && data->route.writer == rtps::EntityId::subscriptions_writer;
           });
  };
  EXPECT_GE(timed_call(client), 5s);
  EXPECT_EQ(one.begun, Ids{0});
  network.filter = nullptr;
}

TEST_F(Arrival, EachOfAThousandNewClientsHasItsReplyWithinAHundredMilliseconds) {
  const Instance one{network, "one", {.log_level = LogLevel::off}};
  for (int i = 0; i < 1000; ++i) {
    Client newcomer = new_client({}, {.log_level = LogLevel::off});
    ASSERT_LE(timed_call(newcomer), 100ms);
  }
}

TEST_F(Arrival, OneThatJoinsAHundredCostsThemNoDatagramAndNoTime) {
  const Instance one{network, "one"};
  std::list<Client> crowd;
  while (crowd.size() < 99) timed_call(crowd.emplace_back(new_client()));
  network.run_for(10s);
  const auto heard_in_ten_seconds = [&](bool joins) {
    const std::uint64_t before = home.counters().datagrams_received;
    const rtps::Instant end = network.now() + 10s;
    std::optional<Client> newcomer;
    if (joins) newcomer.emplace(new_client()).run_async(1, {});
    for (int i = 0; i < 20; ++i) EXPECT_EQ(timed_call(client), 2 * network.faults.delay);
    network.run_for(end - network.now());
    return home.counters().datagrams_received - before;
  };
  EXPECT_EQ(heard_in_ten_seconds(false), heard_in_ten_seconds(true));
}

TEST_F(Arrival, ThousandsOfUnrelatedEndpointsStayWithinTheCapAndHideNoService) {
  const SimParticipant noisy = network.add({.log_level = LogLevel::off, .vendor_id = {0x57, 0x44}});
  std::vector<DataWriter<Blob>> unrelated;
  unrelated.reserve(2000);
  for (int i = 0; i < 2000; ++i) unrelated.emplace_back(noisy, "unrelated" + std::to_string(i));
  Desk desk;
  const Service service{desk, ServiceParams{}.domain_participant(noisy)};
  client.close();
  home.close();
  network.run_for(1s);

  const std::ptrdiff_t before = heap_in_use();
  const SimParticipant small =
      network.add({.log_level = LogLevel::off, .limits = {.max_remote_endpoint_bytes = 128 << 10}});
  network.run_for(5s);
  EXPECT_GT(small.counters().dropped.excess_announcements, 1800U);
  Client late{ClientParams{}.domain_participant(small)};
  EXPECT_EQ(late.run(1, {}).id, 1U);
  network.run_for(5s);
  EXPECT_LE(heap_in_use() - before, 192 * kilobyte);
}

TEST_F(Arrival, APeerIsReachedThoughItsFirstAddressesAreDeadAndItIsHeardFromNone) {
  const rtps::Ipv4Address real{198, 18, 9, 9};
  network.filter = [&](Packet& packet) {
    if (packet.from.ipv4() == real) packet.from = rtps::Locator::udp_v4({198, 19, 0, 9}, packet.from.port);
    return true;
  };
  const Instance one{
      network, "one", {}, {.address = real, .dead_addresses = {{198, 19, 0, 1}, {198, 19, 0, 2}}}};
  EXPECT_LE(timed_call(client), 1s);
  network.run_for(1min);
  EXPECT_EQ(timed_call(client), 2 * network.faults.delay);
  EXPECT_EQ(lines_with(network.log, "at 198.18.9.9:7410 rather than"), 1);
  network.filter = nullptr;
}

TEST_F(Arrival, APeerWithSeveralAddressesIsKeptThroughLossAndAnOutage) {
  const Simulation::Host many{.dead_addresses = {{198, 19, 0, 1}, {198, 19, 0, 2}}};
  const Instance one{network, "one", {}, many};
  const SimParticipant host = network.add({}, many);
  Client caller{ClientParams{}.domain_participant(host)};
  for (const double loss : {0.3, 1.0, 0.3, 1.0}) {
    network.faults.loss = loss;
    network.run_for(5s);
    network.faults.loss = 0;
    EXPECT_LE(timed_call(caller), 5s);
  }
}

TEST_F(Arrival, ANetworkThatPassesOnlyOneWayIsNamed) {
  const Instance one{network, "one"};
  network.cut(home.address, one.participant.address);
  EXPECT_ENDING(TimeoutError, no_service, "from here to 198.18.0.2:7410 seem not to arrive",
                client.run(1, {}));
  EXPECT_EQ(lines_with(network.log, "is heard but does not answer"), 1);
}

}  // namespace
}  // namespace wirecall::test
