#include <future>
#include <thread>

#include <gmock/gmock.h>

#include <wirecall/transport/detail/ports.hpp>
#include <wirecall/transport/detail/udp.hpp>

#include "common/main.hpp"
#include "interfaces.hpp"
#include "transport/host.hpp"

namespace wirecall::transport {
namespace {

using namespace std::chrono_literals;
using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::ThrowsMessage;

TEST(Ports, FollowTheStandardMapping) {
  EXPECT_EQ(Ports{0}.discovery_group(), Locator::udp_v4({239, 255, 0, 1}, 7400));
  EXPECT_EQ(Ports{0}.metatraffic(0), 7410U);
  EXPECT_EQ(Ports{3}.metatraffic(2), 8164U);
  EXPECT_EQ(Ports{3}.user(2), 8165U);
}

TEST(Ports, NoIndexReachesTheNextDomainOrBeyondSixteenBits) {
  for (std::uint32_t domain = 0; domain <= Ports::max_domain; ++domain) {
    std::vector<Locator> probes;
    Ports{domain}.add_probes(probes, Locator::udp_v4({192, 0, 2, 1}, 0), 1000);
    EXPECT_EQ(probes.back().port + 1, std::min(Ports{domain + 1}.base() - 1, 0xffffU));
  }
}

constexpr Locator ip(rtps::Ipv4Address address) { return Locator::udp_v4(address, 0); }

class Interfaces : public testing::Test {
 protected:
  std::vector<std::string> choose(const std::vector<std::string>& wanted) const {
    check_interfaces(available, wanted);
    std::vector<std::string> names;
    for (const Interface& chosen : choose_interfaces(available, wanted)) names.push_back(chosen.name);
    return names;
  }

  std::vector<Interface> available{{"lo", ip({127, 0, 0, 1}), ip({255, 0, 0, 0}), 65536, true},
                                   {"eth0", ip({192, 0, 2, 1}), ip({255, 255, 255, 0}), 9000},
                                   {"tun0", ip({198, 51, 100, 1}), ip({255, 255, 255, 0}), 1280}};
};

TEST_F(Interfaces, LoopbackIsTheDefaultOnlyWhenAlone) {
  EXPECT_THAT(choose({}), ElementsAre("eth0", "tun0"));
  available.resize(1);
  EXPECT_THAT(choose({}), ElementsAre("lo"));
}

TEST_F(Interfaces, AreChosenByNameOrAddressInOrderAndOnce) {
  EXPECT_THAT(choose({"tun0", "192.0.2.1", "eth0"}), ElementsAre("tun0", "eth0"));
}

TEST_F(Interfaces, UnknownOneIsRefusedWithTheChoices) {
  EXPECT_THAT([&] { choose({"eth1"}); }, ThrowsMessage<SettingError>(testing::AllOf(
                                             HasSubstr("'eth1'"), HasSubstr("'eth0' (192.0.2.1)"))));
}

TEST_F(Interfaces, MissingLoopbackIsAnError) {
  available.erase(available.begin());
  EXPECT_THROW(choose({}), std::system_error);
}

TEST_F(Interfaces, DatagramSizeFollowsTheFirstHop) {
  EXPECT_EQ(max_datagram_size(available, ip({127, 0, 0, 1})), 65500U);
  EXPECT_EQ(max_datagram_size(available, ip({192, 0, 2, 1})), 65500U) << "our own address";
  EXPECT_EQ(max_datagram_size(available, ip({192, 0, 2, 9})), 8972U);
  EXPECT_EQ(max_datagram_size(available, ip({203, 0, 113, 9})), 1252U) << "routed: the smallest";
  available[2].mtu = 68;
  EXPECT_EQ(max_datagram_size(available, ip({198, 51, 100, 9})), 548U);
  available.pop_back();
  EXPECT_EQ(max_datagram_size(available, ip({203, 0, 113, 9})), 1472U) << "routed: no jumbo frames";
}

TEST(Peers, AreAnAddressWithOrWithoutAPort) {
  EXPECT_EQ(resolve_peer("192.0.2.7"), Locator::udp_v4({192, 0, 2, 7}, 0));
  EXPECT_EQ(resolve_peer("192.0.2.7:65535"), Locator::udp_v4({192, 0, 2, 7}, 65535));
}

TEST(Peers, AnIpv6AddressHasItsPortBehindBrackets) {
  constexpr auto v6 = Locator::Kind::udp_v6;
  EXPECT_EQ(to_string(resolve_peer("2001:DB8:0::7", v6)), "2001:db8::7");
  EXPECT_EQ(to_string(resolve_peer("[2001:db8::7]", v6)), "2001:db8::7");
  EXPECT_EQ(to_string(resolve_peer("[2001:db8::7]:7410", v6)), "[2001:db8::7]:7410");
  EXPECT_THAT([] { resolve_peer("::1"); }, ThrowsMessage<SettingError>(HasSubstr("; set WIRECALL_IPV6")));
  EXPECT_THAT([] { resolve_peer("192.0.2.7", v6); }, ThrowsMessage<SettingError>(HasSubstr("do not set")));
  EXPECT_THAT([] { resolve_peer("ff02::1", v6); }, ThrowsMessage<SettingError>(HasSubstr("one host")));
  EXPECT_THAT([] { resolve_peer("2001:db8::7::", v6); },
              ThrowsMessage<SettingError>(HasSubstr("not an address")));
}

// None of these is a well-formed name, so none reaches a resolver.
TEST(Peers, MalformedOneIsRefusedWithTheReason) {
  const auto expect_refused = [](std::initializer_list<const char*> peers, const char* why) {
    for (const char* peer : peers) {
      EXPECT_THAT([&] { resolve_peer(peer); }, ThrowsMessage<SettingError>(HasSubstr(why))) << peer;
    }
  };
  expect_refused({"192.0.2.7:", "192.0.2.7:0", "192.0.2.7:65536", "192.0.2.7:-1", "192.0.2.7:1x", "[::1]:0"},
                 "no port");
  expect_refused({"", ":7410", "192.0", "192.0.2.256", "192.0.2.7.1", "192.0.2.7 ", "192.0.2.0/24"},
                 "not an address");
  expect_refused({"0.0.0.0", "239.255.0.1", "255.255.255.255"}, "one host");
}

constexpr Ports ports{201};

Host on_loopback(bool multicast = false, std::vector<std::string> peers = {}) {
  return Host{open_udp({ports.domain, {"127.0.0.1"}, std::move(peers), multicast})};
}

class Udp : public testing::Test {
 protected:
  /// Has another thread wait in `a` without a deadline, and returns once it does.
  std::future<bool> start_waiting(std::function<bool()> done) {
    std::promise<void> entered;
    std::future<void> has_entered = entered.get_future();
    auto result = std::async(std::launch::async,
                             [this, done = std::move(done), entered = std::move(entered)]() mutable {
                               Lock lock = a.lock();
                               entered.set_value();
                               return a.transport->wait(lock, rtps::never, done);
                             });
    has_entered.wait();
    const Lock released_by_the_wait = a.lock();
    return result;
  }

  Host a = on_loopback();
  Host b = on_loopback();
};

TEST_F(Udp, TakesTheLowestFreeIndexAndProbesAllBelowIt) {
  EXPECT_EQ(a.metatraffic().port, ports.metatraffic(0));
  EXPECT_EQ(b.user().port, ports.user(1));
  EXPECT_THAT(on_loopback().transport->addresses().audience, ElementsAre(a.metatraffic(), b.metatraffic()));
  a.stop();
  EXPECT_EQ(on_loopback().user().port, ports.user(0));
}

TEST_F(Udp, PeerWithAPortJoinsTheAudienceAndOneBeyondLoopbackIsRefused) {
  EXPECT_THAT(on_loopback(false, {to_string(b.user())}).transport->addresses().audience, Contains(b.user()));
  EXPECT_THROW(on_loopback(false, {"192.0.2.7"}), SettingError);
}

TEST_F(Udp, BothPortsReceiveTheLargestDatagram) {
  for (const Locator& to : {a.user(), a.metatraffic()}) {
    const std::size_t size = b.transport->max_datagram_size(to);
    b.send(to, 1, size);
    ASSERT_TRUE(a.wait([&] { return !a.marks.empty(); }));
    const Lock lock = a.lock();
    EXPECT_EQ(a.last_size, size);
    EXPECT_EQ(a.last_source, b.metatraffic());
    a.marks.clear();
  }
}

TEST_F(Udp, WaitEndsAtItsDeadlineAndNotBefore) {
  const Instant start = a.transport->now();
  EXPECT_FALSE(a.wait([] { return false; }, 5ms));
  EXPECT_GE(a.transport->now(), start + 5ms);
}

TEST_F(Udp, NotifyWakesTheLeaderWhoHandsTheSocketToTheNextWaiter) {
  bool released = false;
  auto leader = start_waiting([&] { return released; });
  auto follower = start_waiting([&] { return !a.marks.empty(); });
  {
    const Lock lock = a.lock();
    released = true;
    a.transport->notify();
  }
  EXPECT_TRUE(leader.get());
  b.send(a.user(), 4);
  EXPECT_TRUE(follower.get());
  EXPECT_THAT(a.marks, ElementsAre(4));
}

TEST_F(Udp, LeaderReceivesForOthersAndStopWakesEveryWaiter) {
  auto leader = start_waiting([] { return false; });
  auto served = start_waiting([&] { return !a.marks.empty(); });
  auto follower = start_waiting([] { return false; });
  b.send(a.user(), 4);
  EXPECT_TRUE(served.get());
  a.stop();
  EXPECT_FALSE(leader.get());
  EXPECT_FALSE(follower.get());
}

TEST_F(Udp, BackgroundThreadReceivesAgainOnceNobodyWaits) {
  a.wait([] { return false; }, 2ms);
  b.send(a.user(), 4);
  // Waiting in `a` would read its socket, so the test waits in `b`.
  const auto has_arrived = [&] {
    const Lock lock = a.lock();
    return !a.marks.empty();
  };
  for (int i = 0; i < 10'000 && !has_arrived(); ++i) b.wait([] { return false; }, 1ms);
  EXPECT_TRUE(has_arrived());
}

TEST_F(Udp, AlarmRingsOnceAndNotEarly) {
  const Instant due = a.transport->now() + 2ms;
  {
    const Lock lock = a.lock();
    a.transport->wake_at(due + 1h);
    a.transport->wake_at(due);
  }
  ASSERT_TRUE(a.wait([&] { return !a.timeouts.empty(); }));
  EXPECT_FALSE(a.wait([&] { return a.timeouts.size() > 1; }, 5ms));
  a.stop();
  EXPECT_GE(a.timeouts.front(), due);
}

TEST(Multicast, ReachesEveryParticipantOfTheDomain) {
  if (test::confinement() != support::Confinement::private_network) GTEST_SKIP() << "needs a private network";
  Host sender = on_loopback(true);
  Host listener = on_loopback(true);
  ASSERT_THAT(sender.transport->addresses().audience, ElementsAre(ports.discovery_group()));
  sender.send(ports.discovery_group(), 4);
  EXPECT_TRUE(listener.wait([&] { return !listener.marks.empty(); }));
  EXPECT_TRUE(sender.wait([&] { return !sender.marks.empty(); }));
}

}  // namespace
}  // namespace wirecall::transport
