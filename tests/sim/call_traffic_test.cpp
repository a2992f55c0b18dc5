// What a call puts on the network, and how soon a lost datagram is made good.

#include <gtest/gtest.h>

#include "common/reverser.hpp"
#include "common/simulation.hpp"

namespace wirecall::test {
namespace {

using Requester = dds::rpc::Requester<Blob, Blob>;

class CallTraffic : public testing::Test {
 protected:
  CallTraffic() {
    network_.filter = [this](const Packet& packet) {
      if (packet.to.port % 2 == 0) return true;  // discovery's ports are even
      ++datagrams_to_[packet.to.ipv4()];
      if (packet.to.ipv4() != lose_data_to_ || !carries<rtps::Data>(packet)) return true;
      lose_data_to_.reset();
      return false;
    };
  }

  /// A requester whose first calls are behind it, and whose network is quiet again.
  Requester warm_requester(const DomainParticipant& participant) {
    Requester requester{dds::rpc::RequesterParams{}.domain_participant(participant)};
    for (int i = 0; i < 20; ++i) timed_call(requester);
    network_.run_for(1s);
    datagrams_to_.clear();
    return requester;
  }

  rtps::Nanoseconds timed_call(Requester& requester) {
    const rtps::Instant start = network_.now();
    EXPECT_EQ(requester.send_request_async({pattern(16)}).get().data().data, reversed(pattern(16)));
    return network_.now() - start;
  }

  Simulation network_;
  std::map<rtps::Ipv4Address, int> datagrams_to_;
  std::optional<rtps::Ipv4Address> lose_data_to_;
  SimParticipant server_ = network_.add();
  SimParticipant client_ = network_.add();
  Reverser<> reverser_{dds::rpc::ReplierParams{}.domain_participant(server_)};
};

TEST_F(CallTraffic, ACallIsTwoDatagramsAndOnlyTheLastReplyNeedsAThird) {
  Requester requester = warm_requester(client_);
  for (const auto pause : {0ms, 1ms, 5ms}) {
    for (int i = 0; i < 100; ++i) {
      EXPECT_EQ(timed_call(requester), 2 * network_.faults.delay);
      network_.run_for(pause);
    }
  }
  network_.run_for(10s);
  EXPECT_EQ(datagrams_to_[server_.address], 301);
  EXPECT_EQ(datagrams_to_[client_.address], 300);
}

TEST_F(CallTraffic, CallsInFlightShareDatagramsAndNoneWaitsForCompanyThatDoesNotCome) {
  Requester requester = warm_requester(client_);
  for (const std::size_t count : {9U, 64U}) {
    datagrams_to_.clear();
    const rtps::Instant start = network_.now();
    std::vector<dds::rpc::future<dds::Sample<Blob>>> calls(count);
    for (auto& call : calls) call = requester.send_request_async({pattern(16)});
    for (auto& call : calls) call.get();
    EXPECT_LE(network_.now() - start, 2 * network_.faults.delay);
    network_.run_for(1s);
  }
  EXPECT_LE(datagrams_to_[server_.address], 20);
  EXPECT_LE(datagrams_to_[client_.address], 20);

  // Nor does it take a thread that waits.
  const std::size_t handled = reverser_.handled;
  for (int i = 0; i < 9; ++i) requester.send_request_oneway({});
  network_.run_for(1ms);
  EXPECT_EQ(reverser_.handled, handled + 9);
}

TEST_F(CallTraffic, AnIdleClientGetsNothingAndItsNextCallIsStillTwoDatagrams) {
  const SimParticipant bystander = network_.add();
  Requester idle = warm_requester(bystander);
  Requester busy = warm_requester(client_);
  for (int i = 0; i < 1000; ++i) timed_call(busy);
  network_.run_for(10s);
  EXPECT_EQ(datagrams_to_[bystander.address], 0);

  EXPECT_EQ(timed_call(idle), 2 * network_.faults.delay);
  network_.run_for(10s);
  EXPECT_EQ(datagrams_to_[bystander.address], 1);
}

TEST_F(CallTraffic, ClientsOfOneServiceNeverHearEachOtherComeOrGo) {
  const Requester first = warm_requester(client_);
  const auto heard_in_a_lease = [&](const auto& meanwhile) {
    const std::uint64_t before = client_.counters().datagrams_received;
    const rtps::Instant end = network_.now() + 10s;
    meanwhile();
    network_.run_for(end - network_.now());
    return client_.counters().datagrams_received - before;
  };
  network_.run_for(10s);

  const std::uint64_t from_the_service = heard_in_a_lease([] {});
  EXPECT_EQ(heard_in_a_lease([&] { warm_requester(network_.add()); }), from_the_service);
}

class LoneLoss : public CallTraffic, public testing::WithParamInterface<std::chrono::microseconds> {};

TEST_P(LoneLoss, IsRepairedWithinThreeRoundTripsOrAMillisecond) {
  network_.faults.delay = GetParam();
  const rtps::Nanoseconds round_trip = 2 * GetParam();
  Requester requester = warm_requester(client_);

  for (const SimParticipant* victim : {&server_, &client_}) {
    lose_data_to_ = victim->address;
    const std::size_t handled = reverser_.handled;
    const rtps::Nanoseconds extra = timed_call(requester) - round_trip;
    EXPECT_GT(extra, 0ns);
    EXPECT_LE(extra, std::max<rtps::Nanoseconds>(3 * round_trip, 1ms));
    EXPECT_EQ(reverser_.handled, handled + 1);
    timed_call(requester);
  }
}

INSTANTIATE_TEST_SUITE_P(OneWayDelay, LoneLoss, testing::Values(10us, 500us, 5ms, 60ms));

}  // namespace
}  // namespace wirecall::test
