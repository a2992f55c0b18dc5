#include <gmock/gmock.h>

#include <wirecall/dds.hpp>
#include <wirecall/dds/detail/identity.hpp>
#include <wirecall/discovery/detail/participant_data.hpp>
#include <wirecall/transport/detail/ports.hpp>

#include "common/simulation.hpp"
#include "common/types.hpp"
#include "rtps/scripted_peer.hpp"

namespace wirecall::test {
namespace {

using rtps::EntityId;
using testing::Contains;
using testing::HasSubstr;
using testing::IsEmpty;
using Writer = DataWriter<Blob>;
using Reader = DataReader<Blob>;

std::optional<rtps::Data> data_from(EntityId writer, const Packet& packet) {
  for (const rtps::Submessage& submessage : submessages(packet)) {
    const auto* data = std::get_if<rtps::Data>(&submessage);
    if (data != nullptr && data->route.writer == writer) return *data;
  }
  return std::nullopt;
}

Topic aliased(const char* name, const char* alias) {
  Topic topic{name};
  topic.type_name = name;
  topic.aliases = {alias};
  return topic;
}

class Discovery : public testing::Test {
 protected:
  void TearDown() override { net.filter = nullptr; }

  bool unmatched_within(const Endpoint& endpoint, rtps::Nanoseconds longest) {
    return net.run_until([&] { return endpoint.matches().empty(); }, longest);
  }

  /// What is sent in that time.
  std::vector<Packet> watch(rtps::Nanoseconds length) {
    std::vector<Packet> packets;
    net.filter = [&](Packet& packet) {
      packets.push_back(packet);
      return true;
    };
    net.run_for(length);
    net.filter = nullptr;
    return packets;
  }

  Simulation net;
  SimParticipant a = net.add();
  SimParticipant b = net.add();
};

/// A writer in `a` and a reader in `b`.
class Matched : public Discovery {
 protected:
  void SetUp() override { ASSERT_TRUE(communicate()); }

  bool communicate() {
    if (!writer.wait_for_matches(1, 5s) || !reader.wait_for_matches(1, 5s)) return false;
    writer.write({});
    return writer.wait_for_acknowledgments(5s) && reader.take().size() == 1;
  }

  Publisher publisher{a};
  Writer writer{publisher, "t"};
  Reader reader{b, "t"};
};

TEST_F(Discovery, EndpointsMatchWithinAFewRoundTrips) {
  const Writer writer{a, "t"};
  const Reader reader{b, "t", {.user_data = {7}}};
  ASSERT_TRUE(writer.wait_for_matches(1, 1ms));
  EXPECT_EQ(writer.matches()[0].guid, reader.guid());
  EXPECT_EQ(writer.matches()[0].user_data, Octets{7});
}

TEST_F(Discovery, EndpointsOfOneParticipantMatch) {
  Writer writer{a, "t"};
  Reader reader{a, "t"};
  writer.write({});
  EXPECT_TRUE(reader.wait_for_data(1ms));
  writer.close();
  EXPECT_TRUE(unmatched_within(reader, 100ms));
}

TEST_F(Discovery, DomainsStayApartEvenOnOnePort) {
  const SimParticipant other = net.add({.domain = 1});
  const Writer writer{other, "t"};
  const Reader reader{a, "t"};
  const Reader neighbour{net.add({.domain = 1}), "t"};
  for (const Packet& packet : watch(1s)) {
    net.send(packet.from, transport::Ports{0}.discovery_group(), packet.datagram.bytes());
  }
  net.run_for(1s);
  EXPECT_EQ(writer.matches().size(), 1U);
  EXPECT_THAT(reader.matches(), IsEmpty());
}

TEST_F(Discovery, WithoutMulticastOneSideKnowingTheOtherIsEnough) {
  const SimParticipant server = net.add({}, {.multicast = false});
  const Reader reader{server, "t"};
  const Writer stranger{net.add({}, {.multicast = false}), "t"};
  const Writer writer{net.add({}, {.multicast = false, .peers = {server.address}}), "t"};
  ASSERT_TRUE(writer.wait_for_matches(1, 10ms));
  EXPECT_FALSE(unmatched_within(writer, 60s));
  EXPECT_EQ(reader.matches().size(), 1U);
  EXPECT_THAT(stranger.matches(), IsEmpty());
}

TEST_F(Discovery, UnrelatedParticipantsOnlyAnnounceThemselvesUntilTheyShareATopic) {
  const Writer writer{a, "t"};
  const Writer rival{b, "t"};
  const Reader unrelated{b, "u"};
  const std::vector<Packet> packets = watch(30s);
  EXPECT_FALSE(packets.empty());
  for (const Packet& packet : packets) {
    EXPECT_EQ(packet.to, transport::Ports{0}.discovery_group());
    EXPECT_TRUE(data_from(EntityId::spdp_writer, packet));
  }
  const Reader reader{b, "t"};
  EXPECT_TRUE(writer.wait_for_matches(1, 1ms));
}

TEST_F(Discovery, AliasMatchesWhateverTheTypeIsCalled) {
  const Writer derived{a, aliased("derived", "base")};
  const Reader base{b, "base"};
  EXPECT_TRUE(derived.wait_for_matches(1, 1s));
  const Reader derived_reader{b, aliased("derived2", "base2")};
  const Writer base_writer{a, "base2"};
  EXPECT_TRUE(derived_reader.wait_for_matches(1, 1s));
}

TEST_F(Discovery, CommonAliasIsNeitherAMatchNorAMismatch) {
  const Writer writer{a, aliased("left", "base")};
  const Reader reader{b, aliased("right", "base")};
  EXPECT_FALSE(writer.wait_for_matches(1, 1s));
  EXPECT_THAT(writer.mismatches(), IsEmpty());
}

TEST_F(Discovery, BothSidesKeepTheReasonForAMismatchUntilTheOtherLeaves) {
  Writer writer{a, "t", {.reliability = Reliability::best_effort}};
  const Reader reader{b, "t"};
  net.run_for(1s);
  const Mismatch expected{"RELIABILITY", "best effort", "reliable"};
  EXPECT_EQ(writer.mismatches().at(reader.guid()), expected);
  EXPECT_EQ(reader.mismatches().at(writer.guid()), expected);
  EXPECT_THAT(net.log, Contains(HasSubstr("the writer offers best effort, the reader requests reliable")));
  writer.close();
  net.run_for(1s);
  EXPECT_THAT(reader.mismatches(), IsEmpty());
}

TEST_F(Discovery, FiniteLivelinessIsAssertedWithinItsLeaseWhileTheWriterLives) {
  Writer writer{a, "t", {.liveliness_lease = 300ms}};
  const Reader reader{b, "t"};
  rtps::Instant last = net.now();
  for (const Packet& packet : watch(3s)) {
    const auto message = data_from(EntityId::participant_message_writer, packet);
    if (!message) continue;
    EXPECT_LT(packet.sent - std::exchange(last, packet.sent), 150ms);
    const rtps::Bytes payload = message->payload.subspan(16);  // behind the header and the prefix
    EXPECT_THAT(Octets(payload.begin(), payload.end()), testing::ElementsAre(0, 0, 0, 1, 0, 0, 0, 0));
  }
  EXPECT_LT(net.now() - last, 150ms);
  writer.close();
  for (const Packet& packet : watch(3s))
    EXPECT_FALSE(data_from(EntityId::participant_message_writer, packet));
}

TEST_F(Discovery, ParticipantBeyondTheLimitWaitsForAPlace) {
  ParticipantSettings settings;
  settings.limits.max_participants = 1;
  const SimParticipant small = net.add(settings);
  const Reader reader{small, "t"};
  const Writer early{a, "t"};
  ASSERT_TRUE(early.wait_for_matches(1, 1s));
  const Writer late{b, "t"};
  EXPECT_FALSE(late.wait_for_matches(1, 5s));
  EXPECT_GT(small.counters().dropped.excess_announcements, 0U);
  a.close();
  EXPECT_TRUE(late.wait_for_matches(1, 5s));
}

TEST_F(Discovery, EndpointBeyondTheLimitIsIgnoredAndOneThatLeavesFreesItsPlace) {
  ParticipantSettings settings;
  settings.limits.max_remote_endpoints = 1;
  const SimParticipant small = net.add(settings);
  const Reader reader{small, "t"};
  Writer early{a, "t"};
  const Writer excess{a, "t"};
  EXPECT_FALSE(reader.wait_for_matches(2, 1s));
  EXPECT_EQ(small.counters().dropped.excess_announcements, 1U);
  early.close();
  ASSERT_TRUE(unmatched_within(reader, 1s));
  const Writer next{a, "t"};
  EXPECT_TRUE(reader.wait_for_matches(1, 1s));
}

TEST_F(Discovery, InvalidAnnouncementIsCounted) {
  const rtps::Buffer without_locator = serialize(discovery::ParticipantData{.prefix = rtps::their_prefix});
  for (const rtps::Bytes payload : {without_locator.bytes(), without_locator.bytes().first(12)}) {
    rtps::Buffer datagram = rtps::datagram_of(rtps::Data{{{}, EntityId::spdp_writer}, {1}, {}, payload});
    datagram.data()[20] = static_cast<std::uint8_t>(rtps::SubmessageId::pad);  // was the INFO_DST
    net.send(rtps::their_locator, transport::Ports{0}.discovery_group(), datagram.bytes());
  }
  net.run_for(1ms);
  EXPECT_EQ(a.counters().dropped.bad_announcements, 2U);
}

TEST_F(Discovery, ALargeEndpointIsReassembledAndAFragmentedParticipantIsReported) {
  const Writer writer{a, "t", {.user_data = pattern(50'000)}};
  const Reader reader{b, "t"};
  ASSERT_TRUE(reader.wait_for_matches(1, 1s));
  EXPECT_EQ(reader.matches().at(0).user_data, pattern(50'000));

  const Octets piece(1000);
  rtps::Buffer datagram =
      rtps::datagram_of(rtps::DataFrag{{{{}, EntityId::spdp_writer}, {1}, {}, piece}, 1, 1000, 3000});
  datagram.data()[20] = static_cast<std::uint8_t>(rtps::SubmessageId::pad);  // was the INFO_DST
  net.send(rtps::their_locator, transport::Ports{0}.discovery_group(), datagram.bytes());
  net.run_for(1ms);
  EXPECT_THAT(net.log, testing::Contains(testing::HasSubstr("3000 bytes is in fragments")));
}

TEST_F(Matched, IdleParticipantsKeepTheirLeasesAndASilentOneLosesIt) {
  EXPECT_FALSE(unmatched_within(reader, 60s));
  net.partition(a.address, b.address);
  EXPECT_FALSE(unmatched_within(reader, 7900ms));
  EXPECT_TRUE(unmatched_within(reader, 2200ms));
  EXPECT_TRUE(unmatched_within(writer, 2s));
  net.heal();
  EXPECT_TRUE(communicate());
}

TEST_F(Matched, ReaderThatAloneLostTheOtherMatchesAgain) {
  net.cut(a.address, b.address);
  ASSERT_TRUE(unmatched_within(reader, 11s));
  EXPECT_EQ(writer.matches().size(), 1U);
  net.heal();
  EXPECT_TRUE(communicate());
}

TEST_F(Matched, WriterThatAloneLostTheOtherMatchesAgain) {
  net.cut(b.address, a.address);
  ASSERT_TRUE(unmatched_within(writer, 11s));
  EXPECT_EQ(reader.matches().size(), 1U);
  net.heal();
  EXPECT_TRUE(communicate());
}

TEST_F(Matched, DiscoveryComesToRestAfterAOneSidedLoss) {
  Writer{a, "brief"}.close();
  net.run_for(1s);
  net.cut(a.address, b.address);
  ASSERT_TRUE(unmatched_within(reader, 11s));
  net.heal();
  net.run_for(10s);
  EXPECT_EQ(reader.matches().size(), 1U);
  for (const Packet& packet : watch(10s)) EXPECT_TRUE(data_from(EntityId::spdp_writer, packet));
}

TEST_F(Matched, EndpointClosedDuringAOneSidedLossIsForgottenAfterIt) {
  net.cut(a.address, b.address);
  ASSERT_TRUE(unmatched_within(reader, 11s));
  reader.close();
  net.heal();
  EXPECT_TRUE(unmatched_within(writer, 5s));
}

TEST_F(Matched, ClosedEndpointIsUnmatchedAtOnce) {
  reader.close();
  EXPECT_TRUE(unmatched_within(writer, 1ms));
}

TEST_F(Matched, ClosedParticipantIsUnmatchedAtOnce) {
  b.close();
  EXPECT_TRUE(unmatched_within(writer, 1ms));
}

TEST_F(Matched, PartitionChangedAtRunTimeUnmatchesAndMatches) {
  publisher.set_qos({.partitions = {"arm1"}});
  EXPECT_THAT(writer.matches(), IsEmpty());
  ASSERT_TRUE(unmatched_within(reader, 1ms));
  EXPECT_EQ(reader.mismatches().at(writer.guid()).policy, "PARTITION");
  publisher.set_qos({.partitions = {"*"}});
  EXPECT_TRUE(communicate());
  EXPECT_THAT(reader.mismatches(), IsEmpty());
}

TEST_F(Discovery, DataThatTheGoodbyeOvertookIsStillDelivered) {
  Writer writer{a, "t", {.reliability = Reliability::best_effort}};
  Reader reader{b, "t", {.reliability = Reliability::best_effort}};
  net.run_for(1s);
  net.filter = [](Packet& packet) {
    if (carries<rtps::Data>(packet)) packet.delay += 10ms;
    return true;
  };
  writer.write({});
  writer.close();
  a.close();
  EXPECT_TRUE(reader.wait_for_data(1s));
  EXPECT_TRUE(unmatched_within(reader, 100ms));
}

/// Fast DDS names what leaves by key hash alone, and Cyclone by serialized key alone.
class Goodbye : public Matched, public testing::WithParamInterface<bool> {
 protected:
  void SetUp() override {
    Matched::SetUp();
    net.filter = [this](Packet& packet) {
      for (const rtps::Submessage& submessage : submessages(packet)) {
        const auto* found = std::get_if<rtps::Data>(&submessage);
        if (found == nullptr || found->qos.status == 0) continue;
        rtps::Data goodbye = *found;
        GetParam() ? void(goodbye.payload = {}) : goodbye.qos.key_hash.reset();
        rtps::Recorder recorder;
        rtps::MessageBuilder out{recorder, leaving, rtps::default_vendor_id};
        out.begin({}, staying, 1472);
        out.add(goodbye, {});
        out.flush();
        packet.datagram = recorder.datagrams.front();
        break;
      }
      return true;
    };
  }

  rtps::GuidPrefix staying = detail::to_rtps(writer.guid()).prefix;
  rtps::GuidPrefix leaving = detail::to_rtps(reader.guid()).prefix;
};

TEST_P(Goodbye, OfAnEndpointIsUnderstood) {
  reader.close();
  EXPECT_TRUE(unmatched_within(writer, 1ms));
}

TEST_P(Goodbye, OfAParticipantIsUnderstood) {
  b.close();
  EXPECT_TRUE(unmatched_within(writer, 1ms));
}

INSTANTIATE_TEST_SUITE_P(, Goodbye, testing::Bool(),
                         [](const auto& form) { return form.param ? "ByHash" : "ByKey"; });

}  // namespace
}  // namespace wirecall::test
