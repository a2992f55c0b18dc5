// Cyclone DDS and Fast DDS on another host, while ours has interfaces that do not lead there, or the link is
// slow.
#include "common/hosts.hpp"
#include "common/reverser.hpp"
#include "process.hpp"

namespace wirecall::test {
namespace {

class PeerOnAnotherHost : public WithTwoHosts, public testing::WithParamInterface<const char*> {
 protected:
  void start_peer(const std::vector<std::string>& arguments) {
    std::vector<std::string> command{
        "env", "CYCLONEDDS_URI=<Discovery><ParticipantIndex>auto</ParticipantIndex></Discovery>", GetParam()};
    command.insert(command.end(), arguments.begin(), arguments.end());
    // Fast DDS takes only the interfaces that have a carrier when it starts.
    far->run("until ip link show cable | grep -q 'state UP'; do :; done");
    far->inside([&] { peer.emplace(command); });
  }

  void expect_calls_both_ways(const ParticipantSettings& settings = {}, std::size_t size = 5000) {
    start_peer({"basic-server", "Theirs"});
    ASSERT_EQ(peer->read_line(), "ready");
    DomainParticipant participant{nullptr};
    near->inside([&] { participant = DomainParticipant{settings}; });
    dds::rpc::Requester<BasicRequest, BasicReply> requester{
        dds::rpc::RequesterParams{}.service_name("Theirs").domain_participant(participant)};
    EXPECT_TRUE(requester.send_request_async({.data = pattern(size)}).get().data().data ==
                reversed(pattern(size)));

    const BasicReverser reverser{
        dds::rpc::ReplierParams{}.service_name("Ours").domain_participant(participant)};
    start_peer({"basic-client", "Ours", std::to_string(size)});
    EXPECT_EQ(peer->finish(std::chrono::seconds{30}).output, "ok " + std::to_string(size) + "\n");
  }

  std::optional<support::Process> peer;
};

TEST_P(PeerOnAnotherHost, IsToldTheAddressThatFacesIt) {
  add_idle_bridges(*near, 6);
  connect();
  expect_calls_both_ways();
}

TEST_P(PeerOnAnotherHost, IsToldTheAddressThatFacesItWithoutMulticast) {
  add_idle_bridges(*near, 6);
  connect();
  expect_calls_both_ways({.peers = std::vector<std::string>{"192.0.2.2"}, .multicast = false});
}

TEST_P(PeerOnAnotherHost, IsToldWhichOfAnInterfacesAddressesFacesIt) {
  near->connect(*far, "cable", "", "192.0.2.2/24");
  near->run(
      "for net in 172.17.1 172.17.2 172.17.3 172.17.4 192.0.2; do ip address add $net.1/24 dev cable; done");
  expect_calls_both_ways();
}

TEST_P(PeerOnAnotherHost, IsNotFloodedThroughABottleneck) {
  constexpr std::size_t size = 500'000;
  connect();
  near->run("tc qdisc add dev cable root tbf rate 10mbit burst 4500 limit 32000");
  expect_calls_both_ways({}, size);
  // The line is "Sent B bytes P pkt (dropped D, ...".
  const std::string offered = near->run("tc -s qdisc show dev cable | awk '/Sent/ { print $2 + 1500 * $7 }'");
  EXPECT_GT(std::stoul(offered), 2 * size);
  EXPECT_LT(std::stoul(offered), 3 * size);
}

// Such samples leave in bundles of fragments, unless this machine is too busy for the path to seem fast.
TEST_P(PeerOnAnotherHost, ExchangesLargeSamplesOverAFastLink) {
  connect();
  expect_calls_both_ways({}, 2'000'000);
}

TEST_P(PeerOnAnotherHost, ExchangesLargeSamplesThroughAFirewallThatDropsIpFragments) {
  connect();
  far->run(
      "nft 'add table ip early; add chain ip early in { type filter hook prerouting priority -450; }; "
      "add rule ip early in iifname cable ip frag-off & 0x3fff != 0 drop'");
  expect_calls_both_ways({}, 2'000'000);
}

INSTANTIATE_TEST_SUITE_P(, PeerOnAnotherHost, testing::Values(CYCLONE_PEER, FASTDDS_PEER),
                         [](const auto& test) { return test.index == 0 ? "Cyclone" : "FastDds"; });

}  // namespace
}  // namespace wirecall::test
