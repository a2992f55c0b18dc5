// Calls and plain topics with Cyclone DDS and Fast DDS, each in a process of its own, in both roles.

#include <set>

#include <gmock/gmock.h>

#include <wirecall/dds/detail/node.hpp>

#include "common/log.hpp"
#include "common/main.hpp"
#include "common/reverser.hpp"
#include "interop/readings.hpp"
#include "process.hpp"
#include "test_host.hpp"

namespace wirecall::test {
namespace {

using namespace std::chrono_literals;
using support::Process;
using Sizes = std::vector<std::size_t>;

// Around the padding, each stack's fragment size and the largest datagram, and up to 1 MiB.
const Sizes all_sizes{0,      1,      3,      1000,   1344,    1400,    14'000,
                      65'000, 65'200, 65'500, 70'001, 400'000, 1 << 20, 16};
const Sizes small_sizes{0, 5, 1000, 20'000};

std::vector<std::string> with_sizes(std::vector<std::string> command, const Sizes& sizes) {
  for (const std::size_t size : sizes) command.push_back(std::to_string(size));
  return command;
}

template <class TReq, class TRep>
void call_peer(const char* program, const char* role) {
  const std::string service = unique_name("Echo");
  Process server{{program, role, service}};
  dds::rpc::Requester<TReq, TRep> requester{dds::rpc::RequesterParams{}.service_name(service)};
  for (const std::size_t size : all_sizes) {
    const auto reply = requester.send_request_async({.data = pattern(size)}).get();
    EXPECT_TRUE(reply.data().data == reversed(pattern(size))) << size << " bytes";
  }
  EXPECT_EQ(server.finish().output, "ready\nhandled " + std::to_string(all_sizes.size()) + "\n");
}

template <class TReq, class TRep>
void serve_peer(const char* program, const char* role) {
  const std::string service = unique_name("Echo");
  const Reverser<TReq, TRep> reverser{dds::rpc::ReplierParams{}.service_name(service)};
  const Process::Result result = Process{with_sizes({program, role, service}, all_sizes)}.finish();

  std::string expected;
  for (const std::size_t size : all_sizes) expected += "ok " + std::to_string(size) + "\n";
  EXPECT_EQ(result.output, expected);
  EXPECT_EQ(result.status, 0);
  EXPECT_EQ(reverser.handled, all_sizes.size());
}

TEST(FastDds, AnswersCallsCorrelatedByInlineQos) { call_peer<Blob, Blob>(FASTDDS_PEER, "inline-server"); }
TEST(FastDds, MakesCallsCorrelatedByInlineQos) { serve_peer<Blob, Blob>(FASTDDS_PEER, "inline-client"); }

class Peer : public testing::TestWithParam<const char*> {
 protected:
  Process start(const char* role, const char* qos, const Sizes& sizes) const {
    return Process{with_sizes({GetParam(), role, topic_, qos}, sizes)};
  }

  /// Calls the peer on another host, which it has found by multicast.
  static void call_over_ipv6() {
    const support::TestHost near;
    const support::TestHost far;
    // Without duplicate address detection, which the peers do not wait for.
    for (const auto* host : {&near, &far}) host->run("echo 0 > /proc/sys/net/ipv6/conf/default/accept_dad");
    near.connect(far, "cable", "2001:db8::1/64", "2001:db8::2/64");
    // Fast DDS takes only the interfaces that have a carrier when it starts.
    far.run("until ip link show cable | grep -q 'state UP'; do :; done");
    std::optional<Process> server;
    far.inside([&] {
      server.emplace(std::vector<std::string>{"env", "PEER_IPV6=1",
                                              "CYCLONEDDS_URI=<General><Transport>udp6</Transport></General>",
                                              GetParam(), "basic-server", "Echo"});
    });
    near.inside([] {
      dds::rpc::Requester<BasicRequest, BasicReply> requester{
          dds::rpc::RequesterParams{}.service_name("Echo").domain_participant(
              DomainParticipant{{.ipv6 = true}})};
      EXPECT_EQ(requester.send_request_async({.data = pattern(20'000)}).get().data().data,
                reversed(pattern(20'000)));
    });
  }

  static void write_all(DataWriter<Reading>& writer, const Sizes& sizes) {
    for (std::size_t index = 0; index < sizes.size(); ++index) writer.write(reading(index, sizes[index]));
  }

  /// The indices of the samples that arrive until each has, having checked their contents.
  static std::vector<std::size_t> take_all(DataReader<Reading>& reader, const Sizes& sizes) {
    std::vector<std::size_t> indices;
    while (std::set(indices.begin(), indices.end()).size() < sizes.size() && reader.wait_for_data(30s)) {
      for (const auto sample : reader.take()) {
        const std::size_t index = indices.emplace_back(sample.data().index);
        EXPECT_TRUE(sample.data() == reading(index, sizes.at(index))) << "sample " << index;
      }
    }
    return indices;
  }

  static void expect_each_once_in_order(DataReader<Reading>& reader, const Sizes& sizes) {
    const std::vector<std::size_t> indices = take_all(reader, sizes);
    EXPECT_EQ(indices.size(), sizes.size());
    EXPECT_TRUE(std::ranges::is_sorted(indices));
  }

  static void expect_all_received(Process& subscriber, const Sizes& sizes) {
    EXPECT_EQ(subscriber.finish().output, "ready\nok " + std::to_string(sizes.size()) + "\n");
  }

  const std::string topic_ = unique_name("Readings");
  DomainParticipant participant_ = DomainParticipant::shared();
};

TEST_P(Peer, AnswersOverIpv6) {
  if (confinement() != support::Confinement::private_network)
    GTEST_SKIP() << "no network namespace can be made";
  call_over_ipv6();
}

TEST_P(Peer, AnswersBasicCalls) { call_peer<BasicRequest, BasicReply>(GetParam(), "basic-server"); }
TEST_P(Peer, MakesBasicCalls) { serve_peer<BasicRequest, BasicReply>(GetParam(), "basic-client"); }

// The peer sends both requesters both replies, and Cyclone gives a request to whichever reader it pleases.
TEST_P(Peer, KeepsTwoRequestersOfOneParticipantApart) {
  Process server{{GetParam(), "basic-server", topic_}};
  const auto params = dds::rpc::RequesterParams{}.service_name(topic_);
  std::array requesters{dds::rpc::Requester<BasicRequest, BasicReply>{params},
                        dds::rpc::Requester<BasicRequest, BasicReply>{params}};
  for (std::size_t size = 1; size <= 20; ++size) {
    auto& requester = requesters.at(size % 2);
    requester.send_request({.data = pattern(size)});
    dds::Sample<BasicReply> reply;
    ASSERT_TRUE(requester.receive_reply(reply, 30s));
    EXPECT_EQ(reply.data().data, reversed(pattern(size)));
  }
  for (auto& requester : requesters) EXPECT_TRUE(requester.take_replies().empty());
}

// Each client's replies leave holes in the other's numbers, which its stack must step over.
TEST_P(Peer, TwoClientsGetTheirDirectedReplies) {
  const BasicReverser reverser{dds::rpc::ReplierParams{}.service_name(topic_)};
  const Sizes sizes(200, 8);
  Process first{with_sizes({GetParam(), "basic-client", topic_}, sizes)};
  Process second{with_sizes({GetParam(), "basic-client", topic_}, sizes)};
  dds::rpc::Requester<BasicRequest, BasicReply> ours{dds::rpc::RequesterParams{}.service_name(topic_)};
  for (std::size_t call = 0; call < sizes.size(); ++call) {
    ours.send_request_async({}).get();
    ASSERT_EQ(first.read_line(), "ok 8");
  }
  EXPECT_EQ(first.finish().status, 0);
  EXPECT_EQ(second.finish().status, 0);
  EXPECT_EQ(reverser.handled, 3 * sizes.size());
}

TEST_P(Peer, ReadsOurReliableTopic) {
  Process subscriber = start("subscribe", "reliable", all_sizes);
  DataWriter<Reading> writer{participant_, topic_};
  ASSERT_TRUE(writer.wait_for_matches(1, 30s));
  write_all(writer, all_sizes);
  expect_all_received(subscriber, all_sizes);
}

TEST_P(Peer, WritesAReliableTopicForUs) {
  DataReader<Reading> reader{participant_, topic_};
  const Process publisher = start("publish", "reliable", all_sizes);
  expect_each_once_in_order(reader, all_sizes);
}

TEST_P(Peer, JoinsOurTransientLocalTopicLate) {
  DataWriter<Reading> writer{participant_, topic_, {.durability = Durability::transient_local}};
  write_all(writer, all_sizes);
  Process subscriber = start("subscribe", "transient-local", all_sizes);
  expect_all_received(subscriber, all_sizes);
}

TEST_P(Peer, KeepsATransientLocalTopicForUs) {
  Process publisher = start("publish", "transient-local", all_sizes);
  ASSERT_EQ(publisher.read_line(), "written");
  DataReader<Reading> reader{participant_, topic_, {.durability = Durability::transient_local}};
  expect_each_once_in_order(reader, all_sizes);
}

TEST_P(Peer, ReadsOurBestEffortTopic) {
  Process subscriber = start("subscribe", "best-effort", small_sizes);
  ASSERT_EQ(subscriber.read_line(), "ready");
  DataWriter<Reading> writer{participant_, topic_, {.reliability = Reliability::best_effort}};
  ASSERT_TRUE(writer.wait_for_matches(1, 30s));
  // Nothing tells a best-effort writer when the reader has matched it in turn.
  std::optional<std::string> verdict;
  for (int round = 0; round < 1000 && !verdict; ++round) {
    write_all(writer, small_sizes);
    verdict = subscriber.read_line(20ms);
  }
  EXPECT_EQ(verdict, "ok 4");
}

TEST_P(Peer, WritesABestEffortTopicForUs) {
  DataReader<Reading> reader{participant_, topic_, {.reliability = Reliability::best_effort}};
  const Process publisher = start("publish", "best-effort", small_sizes);
  EXPECT_THAT(take_all(reader, small_sizes), testing::IsSupersetOf({0U, 1U, 2U, 3U}));
}

TEST_P(Peer, WritesForAReaderOfOursThatHasAContentFilter) {
  DataReader<Reading> reader{
      participant_, topic_, {.content_filter = {"label LIKE '% 1' OR index = %0", {"3"}}}};
  const Process publisher = start("publish", "reliable", small_sizes);
  std::set<std::uint32_t> indices;
  while (indices.size() < 2 && reader.wait_for_data(30s)) {
    for (const auto sample : reader.take()) indices.insert(sample.data().index);
  }
  EXPECT_THAT(indices, testing::ElementsAre(1, 3));
}

constexpr std::array manual_kinds{std::pair{"manual-by-participant", Liveliness::manual_by_participant},
                                  std::pair{"manual-by-topic", Liveliness::manual_by_topic}};

/// Repeats the step, which waits a moment, until it succeeds.
bool eventually(const std::function<bool()>& step) {
  const auto deadline = std::chrono::steady_clock::now() + 30s;
  while (std::chrono::steady_clock::now() < deadline) {
    if (step()) return true;
  }
  return false;
}

TEST_P(Peer, TakesOurManualWriterForAliveWhileItAsserts) {
  for (const auto& [name, kind] : manual_kinds) {
    Process watcher = start("watch", name, {});
    // Fast DDS 2.9 miscounts for good if a writer comes alive while the reader is being created.
    ASSERT_EQ(watcher.read_line(), "ready");
    DataWriter<Reading> writer{participant_, topic_, {.liveliness_lease = 200ms, .liveliness = kind}};
    ASSERT_TRUE(writer.wait_for_matches(1, 30s)) << name;
    // Cyclone takes a writer for alive again only from its data.
    std::string state;
    const auto stays_alive = [&] {
      writer.write({});
      for (int step = 0; step < 40; ++step) {
        writer.assert_liveliness();
        const auto news = watcher.read_line(20ms);
        if (!news) continue;
        state = *news;
        return false;  // it has just come, or the machine has stalled for a lease
      }
      return state == "alive";
    };
    ASSERT_TRUE(eventually(stays_alive)) << name;
    EXPECT_EQ(watcher.read_line(30s), "not alive") << name;
  }
}

TEST_P(Peer, HasAManualWriterThatWeSeeComeAndGo) {
  for (const auto& [name, kind] : manual_kinds) {
    Process publisher = start("obey", name, {});
    DataReader<Reading> reader{participant_, topic_, {.liveliness = kind}};
    const auto is_alive = [&] { return !reader.wait_for_data(20ms) && reader.matches().at(0).is_alive; };
    ASSERT_TRUE(reader.wait_for_matches(1, 30s)) << name;
    ASSERT_TRUE(eventually([&] { return !is_alive(); })) << name;
    ASSERT_TRUE(eventually([&] { return publisher.write_line("assert"), is_alive(); })) << name;
    EXPECT_EQ(publisher.finish().status, 0);
    ASSERT_TRUE(eventually([&] { return !reader.wait_for_data(20ms) && reader.matches().empty(); }));
  }
}

TEST_P(Peer, IsUnmatchedByItsGoodbye) {
  DataReader<Reading> reader{participant_, topic_};
  reader.receive_nondata_samples(true);
  Process publisher = start("publish", "reliable", {8});
  ASSERT_EQ(publisher.read_line(), "written");
  ASSERT_TRUE(reader.wait_for_data(30s));
  ASSERT_EQ(publisher.finish().status, 0);

  // Shorter than either stack's lease.
  while (!reader.matches().empty() && reader.wait_for_data(5s)) reader.take();
  EXPECT_TRUE(reader.matches().empty());
}

/// Our counts and sequence numbers begin just before the end of their ranges. Towards Fast DDS, which cannot
/// follow counts around that end, they begin just before the point where they start again.
class PeerNearTheEnd : public Peer {
 protected:
  PeerNearTheEnd() {
    participant_ = DomainParticipant{{.logger = log_->logger()}};
    detail::Node& node = *detail::Access::core(participant_);
    const auto lock = node.lock();
    node.context().count_origin = (is_fast_dds() ? rtps::Counts::nearly_spent : ~rtps::Count{0}) - 30;
    // A new reader of Fast DDS 2.9 steps through every number before its first, which would take minutes.
    if (!is_fast_dds()) node.context().number_origin = {(std::int64_t{1} << 32) - 30};
  }

  void TearDown() override {
    EXPECT_EQ(is_fast_dds() ? log_->gets("anew") : log_->has("anew"), is_fast_dds());
  }

  static bool is_fast_dds() { return GetParam() == std::string_view{FASTDDS_PEER}; }

  /// Every tenth is in fragments, which have counts of their own.
  static Sizes many_sizes() {
    Sizes sizes(200, 8);
    for (std::size_t i = 0; i < sizes.size(); i += 10) sizes[i] = 300'000;
    return sizes;
  }

  const std::shared_ptr<CollectedLog> log_ = std::make_shared<CollectedLog>();
};

TEST_P(PeerNearTheEnd, ReadsAndAcknowledgesEachSampleOnce) {
  const Sizes sizes = many_sizes();
  Process subscriber = start("subscribe", "reliable", sizes);
  DataWriter<Reading> writer{participant_, topic_};
  ASSERT_TRUE(writer.wait_for_matches(1, 30s));
  for (std::size_t index = 0; index + 1 < sizes.size(); ++index) {
    writer.write(reading(index, sizes[index]));
    if (index % 3 == 0) {
      ASSERT_TRUE(writer.wait_for_acknowledgments(30s)) << "sample " << index;
    }
  }
  writer.write(reading(sizes.size() - 1, sizes.back()));
  expect_all_received(subscriber, sizes);
}

TEST_P(PeerNearTheEnd, AnswersEachCallOnce) {
  Process server{{GetParam(), "basic-server", topic_}};
  dds::rpc::Requester<BasicRequest, BasicReply> requester{
      dds::rpc::RequesterParams{}.service_name(topic_).domain_participant(participant_)};
  for (const std::size_t size : many_sizes())
    ASSERT_TRUE(requester.send_request_async({.data = pattern(size)}).get().data().data ==
                reversed(pattern(size)));
  EXPECT_EQ(server.finish().output, "ready\nhandled 200\n");
}

TEST_P(PeerNearTheEnd, HasEachCallAnsweredOnce) {
  const BasicReverser reverser{
      dds::rpc::ReplierParams{}.service_name(topic_).domain_participant(participant_)};
  Process client{with_sizes({GetParam(), "basic-client", topic_}, many_sizes())};
  EXPECT_EQ(client.finish().status, 0);
  EXPECT_EQ(reverser.handled, 200U);
}

INSTANTIATE_TEST_SUITE_P(, PeerNearTheEnd, testing::Values(CYCLONE_PEER, FASTDDS_PEER),
                         [](const auto& test) { return test.index == 0 ? "Cyclone" : "FastDds"; });
INSTANTIATE_TEST_SUITE_P(, Peer, testing::Values(CYCLONE_PEER, FASTDDS_PEER),
                         [](const auto& test) { return test.index == 0 ? "Cyclone" : "FastDds"; });

}  // namespace
}  // namespace wirecall::test
