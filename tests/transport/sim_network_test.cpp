#include <gmock/gmock.h>

#include <wirecall/transport/detail/ports.hpp>
#include <wirecall/transport/detail/sim_network.hpp>

#include "transport/host.hpp"

namespace wirecall::transport {
namespace {

using namespace std::chrono_literals;
using testing::ElementsAre;
using testing::IsEmpty;

struct TwoHosts {
  explicit TwoHosts(std::uint64_t seed = 1) : net{seed} {}

  /// The marks that arrive of `count` datagrams sent at once.
  std::vector<std::uint8_t> burst(int count) {
    b.marks.clear();
    for (int i = 0; i < count; ++i) a.send(b.user(), static_cast<std::uint8_t>(i));
    net.run_for(1s);
    return b.marks;
  }

  SimNetwork net;
  Host a{net.attach({})};
  Host b{net.attach({})};
};

class SimNetworkTest : public testing::Test, public TwoHosts {};

TEST(SimNetwork, RunDependsOnTheSeedAlone) {
  const auto run = [](std::uint64_t seed) {
    TwoHosts hosts{seed};
    hosts.net.faults = {.loss = 0.2, .duplication = 0.2, .reordering = 0.2};
    return hosts.burst(200);
  };
  EXPECT_EQ(run(7), run(7));
  EXPECT_NE(run(7), run(8));
}

TEST_F(SimNetworkTest, WithoutFaultsDatagramsArriveInOrderAfterTheDelay) {
  net.faults.delay = 3ms;
  const Instant start = net.now();
  EXPECT_THAT(burst(3), ElementsAre(0, 1, 2));
  EXPECT_EQ(b.last_arrival, start + 3ms);
  EXPECT_EQ(b.last_source, a.metatraffic());
}

TEST_F(SimNetworkTest, FaultsHappenAtAboutTheirRates) {
  net.faults = {.loss = 0.3};
  EXPECT_NEAR(static_cast<double>(burst(4000).size()), 2800, 120);
  net.faults = {.duplication = 0.1};
  EXPECT_NEAR(static_cast<double>(burst(4000).size()), 4400, 80);

  net.faults = {.reordering = 0.2};
  b.marks.clear();
  for (int i = 0; i < 4000; ++i) a.send(b.user(), 0);
  net.run_for(net.faults.delay);
  EXPECT_NEAR(static_cast<double>(b.marks.size()), 3200, 100);
  net.run_for(9 * net.faults.delay);
  EXPECT_EQ(b.marks.size(), 4000U);
}

TEST_F(SimNetworkTest, CutBlocksOneWayAndPartitionBothUntilHealed) {
  net.cut(b.user().ipv4(), a.user().ipv4());
  b.send(a.user(), 1);
  EXPECT_THAT(burst(1), ElementsAre(0));
  net.heal();
  net.partition(a.user().ipv4(), b.user().ipv4());
  b.send(a.user(), 2);
  EXPECT_THAT(burst(1), IsEmpty());
  net.heal();
  b.send(a.user(), 3);
  EXPECT_THAT(burst(1), ElementsAre(0));
  EXPECT_THAT(a.marks, ElementsAre(3));
}

TEST_F(SimNetworkTest, FilterDropsAndDelays) {
  net.filter = [](SimNetwork::Packet& packet) {
    if (packet.datagram.data()[0] == 0) packet.delay += 1ms;
    return packet.datagram.data()[0] != 1;
  };
  EXPECT_THAT(burst(3), ElementsAre(2, 0));
}

TEST_F(SimNetworkTest, MulticastReachesOnlyTheDomainsHostsThatHaveIt) {
  Host deaf{net.attach({.multicast = false})};
  Host elsewhere{net.attach({.domain = 1})};
  a.send(Ports{0}.discovery_group(), 5);
  net.run_for(1s);
  EXPECT_THAT(b.marks, ElementsAre(5));
  EXPECT_THAT(deaf.marks, IsEmpty());
  EXPECT_THAT(elsewhere.marks, IsEmpty());
}

TEST_F(SimNetworkTest, DatagramAboveTheMtuIsRefused) {
  EXPECT_FALSE(a.try_send(b.user(), 0, 1472));
  EXPECT_EQ(a.try_send(b.user(), 0, 1473), std::errc::message_size);
}

TEST_F(SimNetworkTest, WaitJumpsToItsDeadlineAndOnlyTheLastAlarmRings) {
  const Instant start = net.now();
  a.transport->wake_at(start + 1s);
  a.transport->wake_at(start + 2s);
  EXPECT_FALSE(a.wait([] { return false; }, 24h));
  EXPECT_EQ(net.now(), start + 24h);
  EXPECT_THAT(a.timeouts, ElementsAre(start + 2s));
}

}  // namespace
}  // namespace wirecall::transport
