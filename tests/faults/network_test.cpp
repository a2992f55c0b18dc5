// Where the kernel matters: a service's process and a client on two hosts made of network namespaces.

#include "common/heap.hpp"
#include "common/hosts.hpp"
#include "common/log.hpp"
#include "faults/desk.hpp"
#include "process.hpp"

namespace wirecall::test {
namespace {

using Strings = std::vector<std::string>;

class TwoHosts : public WithTwoHosts {
 protected:
  void start_service(Strings environment = {}, int participants = 1) {
    environment.insert(environment.begin(), "env");
    environment.insert(environment.end(), {WORKER_NODE, std::to_string(participants)});
    far->inside([&] { service.emplace(environment); });
    ASSERT_EQ(service->read_line(), "serving");
  }

  void start_client(ParticipantSettings settings = {}) {
    settings.logger = log->logger();
    near->inside([&] { participant = DomainParticipant{settings}; });
    client.emplace(ClientParams{}.domain_participant(participant).timeout(60s));
  }

  bool is_served() { return client->run(1, pattern(5000)).data == reversed(pattern(5000)); }

  const std::shared_ptr<CollectedLog> log = std::make_shared<CollectedLog>();
  std::optional<support::Process> service;
  DomainParticipant participant{nullptr};
  std::optional<Client> client;
};

TEST_F(TwoHosts, TenMegabytesCrossFivePercentLossWithDefaultBuffersAndNoIpFragment) {
  connect();
  for (const auto* host : {&*near, &*far}) host->drop("iifname cable numgen random mod 100 < 5");
  start_service();
  start_client({.limits = {.socket_buffer = 212'992 / 2}});
  const Octets data = pattern(10'000'000);
  EXPECT_TRUE(client->run(1, data).data == reversed(data));

  const Counters::Path path = participant.counters().paths.at(0);
  std::cout << path.lost << " fragments were lost, of " << path.sent << '\n';
  EXPECT_GT(participant.counters().retransmissions, 0U);
  for (const auto* host : {&*near, &*far})
    EXPECT_NO_THROW(host->run("nstat -asz IpFragCreates | grep -q 'IpFragCreates  *0 '"));
}

TEST_F(TwoHosts, ProbesOfSwitchedOffHostsDoNotUseUpTheSocketThatCarriesCalls) {
  connect();
  start_service();
  Strings peers{"192.0.2.2"};
  for (int host = 100; host < 110; ++host) peers.push_back("192.0.2." + std::to_string(host));
  start_client({.peers = peers, .limits = {.socket_buffer = 212'992 / 2}});
  for (int i = 0; i < 20; ++i) EXPECT_TRUE(is_served());
  EXPECT_EQ(participant.counters().dropped.unsent_datagrams, 0U);
}

TEST_F(TwoHosts, AKilledServiceThatRestartsEndsItsCallAndTakesTheNextWithinItsLease) {
  connect();
  start_service();
  start_client();
  auto interrupted = client->run_async(13, {});
  ASSERT_EQ(service->read_line(), "stuck");
  service.reset();
  start_service();
  EXPECT_ENDING(dds::core::Error, may_have_run, "lost before it replied", interrupted.get());
  EXPECT_TRUE(is_served());
  EXPECT_TRUE(log->gets("another has started at 192.0.2.2:7410"));
}

TEST_F(TwoHosts, WithoutMulticastOneAddressFindsTheTenthParticipantThere) {
  connect();
  for (const auto* host : {&*near, &*far}) host->drop("ip daddr 224.0.0.0/4");
  start_service({}, 10);
  start_client({.peers = Strings{"192.0.2.2"}});
  EXPECT_TRUE(is_served());
  EXPECT_TRUE(log->gets("at 192.0.2.2:7428"));
}

TEST_F(TwoHosts, OfSeveralNetworksOneThatWorksIsUsedAndLeftWhenItFails) {
  // Both have a container bridge with the same address, and announce it first.
  for (const auto* host : {&*near, &*far})
    host->run(
        "ip link add name bridge type veth peer name container; ip address add 203.0.113.1/24 dev bridge; "
        "ip link set up dev bridge; ip link set up dev container");
  connect();
  near->connect(*far, "wifi", "198.51.100.1/24", "198.51.100.2/24");
  for (const auto* host : {&*near, &*far}) host->drop("iifname wifi");
  start_service();
  start_client();
  EXPECT_TRUE(is_served());
  EXPECT_TRUE(log->gets("at 192.0.2.2:7410"));

  for (const auto* host : {&*near, &*far}) {
    host->run("nft flush ruleset");
    host->drop("iifname cable");
  }
  EXPECT_TRUE(is_served());
  EXPECT_TRUE(log->gets("at 198.51.100.2:7410 rather than"));
  EXPECT_FALSE(log->has("lost participant"));
}

TEST_F(TwoHosts, PeersOnEachOfTwoNetworksAreReached) {
  const support::TestHost third;
  connect();
  near->connect(third, "wifi", "198.51.100.1/24", "198.51.100.2/24");
  start_service();
  std::optional<support::Process> other;
  third.inside([&] { other.emplace(Strings{WORKER_NODE}); });
  start_client();
  client->wait_for_services(60s, 2);
  for (auto& call : call_all(*client, [](Client& one) { return one.look_async(2); }))
    EXPECT_EQ(call.result.get().id, 2U);
}

TEST_F(TwoHosts, TheFortyFirstInterfaceBothHearsAndAnnounces) {
  add_idle_bridges(*near, 40);
  connect();
  start_service();
  for (const auto& [deaf, hearing] : {std::pair{&*far, &*near}, {&*near, &*far}}) {
    hearing->run("nft flush ruleset");
    deaf->drop("ip daddr 224.0.0.0/4");
    start_client();
    EXPECT_TRUE(is_served());
  }
  EXPECT_NO_THROW(near->run("nstat -asz IpFragCreates | grep -q 'IpFragCreates  *0 '"));
}

TEST_F(TwoHosts, AnInterfaceThatCannotListenIsNamed) {
  near->run("echo 0 > /proc/sys/net/ipv4/igmp_max_memberships");
  connect();
  start_service();
  start_client();
  EXPECT_TRUE(log->gets("cannot listen for multicast discovery on the interface 'cable'"));
  EXPECT_TRUE(is_served());
}

TEST_F(TwoHosts, GoodbyesDoNotPileUpForAPeerThatIsHeardAndNeverAcknowledges) {
  connect();
  far->drop("iifname cable");
  start_service();
  start_client({.log_level = LogLevel::info});
  ASSERT_TRUE(log->gets("found participant"));
  const auto come_and_go = [&](int times) {
    for (int i = 0; i < times; ++i) const DataReader<Blob> brief{participant, "brief"};
    return heap_in_use();
  };
  const std::ptrdiff_t early = come_and_go(2'000);
  EXPECT_LE(come_and_go(4'000), early + (128 << 10));

  far->run("nft flush ruleset");
  EXPECT_TRUE(is_served());
}

TEST_F(TwoHosts, TwinsThatBootAloneMeetWhenACableComesAndFollowItsChanges) {
  start_service();
  start_client();
  const std::ptrdiff_t threads = entries_in("/proc/self/task");
  auto early = client->look_async(2);
  connect();
  EXPECT_EQ(early.get().id, 2U);

  far->run("ip address flush dev cable; ip address add 192.0.2.3/24 dev cable");
  EXPECT_TRUE(is_served());
  near->run("ip address flush dev cable; ip address add 192.0.2.4/24 dev cable");
  EXPECT_TRUE(is_served());
  near->run("ip link delete cable");
  near->connect(*far, "other", "198.51.100.1/24", "198.51.100.2/24");
  EXPECT_TRUE(is_served());
  EXPECT_FALSE(log->has("lost participant"));
  EXPECT_EQ(entries_in("/proc/self/task"), threads);
}

TEST_F(TwoHosts, AFirewallThatPassesOnlyOneWayIsNamedAndNothingCountsAsAvailable) {
  connect();
  far->drop("iifname cable");
  start_service();
  start_client();
  // The reason is known once the service has been heard twice.
  std::string reason;
  for (int i = 0;
       i < 60 && reason.find("from here to 192.0.2.2:7410 seem not to arrive") == std::string::npos; ++i)
    reason = ending_of<dds::core::TimeoutError>([&] { client->wait_for_service(500ms); }).what;
  EXPECT_NE(reason.find("seem not to arrive"), std::string::npos) << reason;
  EXPECT_EQ(client->get_discovered_service_instances(), Strings{});
}

TEST_F(TwoHosts, Ipv6WorksByMulticastAndByAPeersAddress) {
  near->connect(*far, "cable", "2001:db8::1/64", "2001:db8::2/64");
  start_service({"WIRECALL_IPV6=1"});
  start_client({.ipv6 = true});
  EXPECT_TRUE(is_served());
  start_client({.peers = Strings{"2001:db8::2"}, .ipv6 = true, .multicast = false});
  EXPECT_TRUE(is_served());
  EXPECT_TRUE(log->gets("at [2001:db8::2]:7410"));
}

TEST_F(TwoHosts, Ipv6WorksWithLinkLocalAddressesAlone) {
  near->connect(*far, "cable", "", "");
  start_service({"WIRECALL_IPV6=1"});
  start_client({.ipv6 = true});
  EXPECT_TRUE(is_served());
  EXPECT_TRUE(log->gets("at [fe80::"));
}

TEST_F(TwoHosts, Ipv6WorksOnLoopbackAlone) {
  near->inside(
      [&] { service.emplace(Strings{"env", "WIRECALL_IPV6=1", "WIRECALL_INTERFACES=::1", WORKER_NODE}); });
  start_client({.interfaces = Strings{"lo"}, .ipv6 = true});
  EXPECT_TRUE(is_served());
}

}  // namespace
}  // namespace wirecall::test
