#include <gmock/gmock.h>

#include <wirecall/discovery/detail/matching.hpp>
#include <wirecall/discovery/detail/participant_data.hpp>

#include "cdr/support.hpp"

namespace wirecall::discovery {
namespace {

using namespace std::chrono_literals;
using cdr::from_hex;
using testing::ElementsAre;
using testing::HasSubstr;

constexpr rtps::GuidPrefix prefix{{2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2}};
constexpr rtps::Guid writer_guid{prefix, rtps::EntityId{0x103}};
constexpr rtps::Guid reader_guid{prefix, rtps::EntityId{0x204}};
constexpr rtps::Locator locator = rtps::Locator::udp_v4({192, 0, 2, 2}, 7410);

std::optional<ParticipantData> participant_with(const std::string& hex, bool from_wirecall = false) {
  return parse_participant_data(
      from_hex("00030000 50001000 02020202 02020202 02020202 000001c1" + hex + "01000000"), from_wirecall);
}

std::optional<EndpointData> endpoint_with(const std::string& hex, const std::string& entity = "00000103") {
  return parse_endpoint_data(from_hex("00030000 5a001000 02020202 02020202 02020202" + entity +
                                      "05000800 02000000 74000000 07000800 02000000 54000000" + hex +
                                      "01000000"));
}

EndpointData plain(const rtps::Guid& guid) { return {.guid = guid, .topic_name = "t", .type_name = "T"}; }

TEST(ParticipantData, EveryMemberSurvivesTheWireAndThePrivateOnesOnlyBetweenOurOwn) {
  ParticipantData data{
      prefix, {0x57, 0x43}, 7, "tag", "robot", 0x3f, 2500ms, {locator}, {locator, locator}, TopicDigest{}};
  data.receive_buffer = 425'984;
  data.topics->add(TopicDigest::Role::reads, "t");
  EXPECT_EQ(parse_participant_data(serialize(data).bytes(), true), data);
  EXPECT_EQ(parse_participant_data(serialize(data).bytes(), false).value().topics, std::nullopt);
  EXPECT_EQ(parse_participant_data(serialize(data).bytes(), false).value().receive_buffer, 0U);
}

TEST(ServiceNote, ThatOfTheFirstReleaseHasNoStateAndALaterOneMayHaveMore) {
  const std::string names = "01000000 02000000 49000000 01000000 02000000 66000000";
  EXPECT_EQ(endpoint_with("05901800" + names).value().service, (ServiceNote{{"I"}, {"f"}}));
  const ServiceNote note{{"I"}, {"f"}, ServiceNote::State::paused, "ab "};
  EXPECT_EQ(endpoint_with("05902800" + names + "02000000 04000000 61622000 ffffffff").value().service, note);
  EXPECT_EQ(endpoint_with("05902400" + names + "02000000 08000000 61622000"), std::nullopt);

  EndpointData data = plain(reader_guid);
  data.service = note;
  EXPECT_EQ(parse_endpoint_data(serialize(data).bytes()).value().service, note);
  EXPECT_TRUE(note.is_idempotent("ab"));
  EXPECT_FALSE(note.is_idempotent("a") || note.is_idempotent("b"));
}

TEST(ParticipantData, AbsentParametersHaveTheStandardsDefaults) {
  const ParticipantData data = participant_with("").value();
  EXPECT_EQ(data.prefix, prefix);
  EXPECT_EQ(data.lease, Duration{100s});
  EXPECT_EQ(data.domain, std::nullopt);
}

TEST(ParticipantData, IsReadInBigEndianToo) {
  const auto data = parse_participant_data(
      from_hex("00020000 00500010 02020202 02020202 02020202 000001c1 00020008 00000014 80000000"
               "00320018 00000001 00001cf2 00000000 00000000 00000000 c0000202 00010000"),
      false);
  EXPECT_EQ(data.value().lease, Duration{20500ms});
  EXPECT_THAT(data.value().metatraffic_unicast, ElementsAre(locator));
}

TEST(ParticipantData, LocatorsThatWeCannotSendToAreSkipped) {
  const auto data = participant_with(
      "32001800 10000000 f21c0000 00000000 00000000 00000000 c0000202"  // shared memory
      "32001800 01000000 00000100 00000000 00000000 00000000 c0000202"  // port 65536
      "32001800 01000000 f21c0000 00000000 00000000 00000000 efff0001"  // a group
      "32001800 01000000 f21c0000 00000000 00000000 00000000 c0000202");
  EXPECT_THAT(data.value().metatraffic_unicast, ElementsAre(locator));
}

TEST(DiscoveryData, UnknownParameterVoidsItOnlyIfItMustBeUnderstood) {
  for (const char* harmless : {"77070400 ffffffff", "07800400 ffffffff", "77c70400 ffffffff", "00000000"}) {
    EXPECT_TRUE(participant_with(harmless)) << harmless;
    EXPECT_TRUE(endpoint_with(harmless)) << harmless;
  }
  EXPECT_FALSE(participant_with("77470400 00000000"));
  EXPECT_FALSE(endpoint_with("77470400 00000000"));
}

TEST(DiscoveryData, NoTruncationIsAccepted) {
  const rtps::Buffer participant = serialize(ParticipantData{.prefix = prefix});
  for (std::size_t size = 0; size < participant.size(); ++size) {
    EXPECT_FALSE(parse_participant_data(participant.bytes().first(size), true)) << size;
  }
  const rtps::Buffer endpoint = serialize(plain(writer_guid));
  for (std::size_t size = 0; size < endpoint.size(); ++size) {
    EXPECT_FALSE(parse_endpoint_data(endpoint.bytes().first(size))) << size;
  }
}

TEST(EndpointData, EveryMemberSurvivesTheWire) {
  const EndpointData data{.guid = writer_guid,
                          .topic_name = "topic",
                          .type_name = "Type",
                          .unicast_locators = {locator},
                          .instance_name = "left",
                          .related_entity = reader_guid,
                          .topic_aliases = {"a", "base"},
                          .reliability = Reliability::best_effort,
                          .max_blocking_time = 3s,
                          .durability = Durability::persistent,
                          .deadline = 1ms,
                          .latency_budget = 2ms,
                          .lifespan = 3ms,
                          .liveliness = Liveliness::manual_by_topic,
                          .liveliness_lease = 4ms,
                          .ownership = Ownership::exclusive,
                          .destination_order = DestinationOrder::by_source_timestamp,
                          .presentation = {Presentation::Scope::group, true, false},
                          .partitions = {"", "x*"},
                          .user_data = {1, 2, 3},
                          .representations = {2, 0, 1}};
  EXPECT_EQ(parse_endpoint_data(serialize(data).bytes()), data);
}

TEST(EndpointData, WithoutQosAWriterIsReliableAndAReaderIsNot) {
  EndpointData writer = plain(writer_guid);
  writer.reliability = Reliability::reliable;
  EXPECT_EQ(endpoint_with(""), writer);
  EXPECT_EQ(endpoint_with("", "00000204"), plain(reader_guid));
}

TEST(EndpointData, RpcParametersHaveTheStandardsLayout) {
  const std::string hex =
      "80000c00 05000000 6c656674 00000000 81001000 02020202 02020202 02020202 00000204 "
      "82001400 02000000 02000000 61000000 03000000 62630000";
  const EndpointData data = endpoint_with(hex).value();
  EXPECT_EQ(data.instance_name, "left");
  EXPECT_EQ(data.related_entity, reader_guid);
  EXPECT_THAT(data.topic_aliases, ElementsAre("a", "bc"));
  EXPECT_THAT(cdr::to_hex(serialize(data).bytes()), HasSubstr(hex));
}

TEST(EndpointData, UnknownGuidMeansNoRelatedEntity) {
  EXPECT_EQ(endpoint_with("81001000 00000000 00000000 00000000 00000000").value().related_entity,
            std::nullopt);
}

TEST(EndpointData, InvalidValuesVoidIt) {
  EXPECT_FALSE(endpoint_with("1a000c00 00000000 00000000 00000000")) << "reliability counts from 1";
  EXPECT_FALSE(endpoint_with("1d000400 04000000")) << "no such durability";
  EXPECT_FALSE(endpoint_with("23000800 ffffffff 00000000")) << "negative deadline";
  EXPECT_FALSE(endpoint_with("05000800 01000000 00000000")) << "empty topic name";
  EXPECT_FALSE(endpoint_with("", "000001c1")) << "neither writer nor reader";
  for (const std::string sequence : {"2900", "2c00", "7300", "8200"}) {
    EXPECT_FALSE(endpoint_with(sequence + "0400 ffffffff")) << "four billion elements in " << sequence;
  }
}

TEST(TopicDigest, HasWhatWasAddedAndLittleElse) {
  using enum TopicDigest::Role;
  TopicDigest digest;
  for (int i = 0; i < 10; ++i) digest.add(writes, "topic" + std::to_string(i));
  int false_hits = 0;
  for (int i = 0; i < 1000; ++i) {
    const std::string name = "topic" + std::to_string(i);
    EXPECT_TRUE(i >= 10 || digest.may_have(writes, name));
    EXPECT_FALSE(digest.may_have(reads, name));
    false_hits += i >= 10 && digest.may_have(writes, name) ? 1 : 0;
  }
  EXPECT_LT(false_hits, 10);
}

class Matching : public testing::Test {
 protected:
  std::string reason() const {
    const auto mismatch = judge(writer, reader, nullptr).mismatch;
    return mismatch ? mismatch->policy + ": " + mismatch->offered + " / " + mismatch->requested : "";
  }

  /// `strong` satisfies `weak` and itself, but not the other way round.
  template <class Value>
  void expect_order(Value EndpointData::* policy, Value weak, Value strong, const std::string& expected) {
    writer.*policy = weak;
    reader.*policy = strong;
    EXPECT_EQ(reason(), expected);
    writer.*policy = strong;
    EXPECT_EQ(reason(), "");
    reader.*policy = weak;
    EXPECT_EQ(reason(), "");
  }

  bool partitions_match(std::vector<std::string> offered, std::vector<std::string> requested) {
    writer.partitions = std::move(offered);
    reader.partitions = std::move(requested);
    return reason().empty();
  }

  EndpointData writer = plain(writer_guid);
  EndpointData reader = plain(reader_guid);
};

TEST_F(Matching, WriterMustOfferAtLeastWhatTheReaderRequests) {
  using E = EndpointData;
  expect_order(&E::reliability, Reliability::best_effort, Reliability::reliable,
               "RELIABILITY: best effort / reliable");
  expect_order(&E::durability, Durability::volatile_, Durability::transient_local,
               "DURABILITY: volatile / transient local");
  expect_order<Duration>(&E::deadline, Duration::infinite(), 1s, "DEADLINE: infinite / 1 s");
  expect_order<Duration>(&E::latency_budget, 2ms, 1ms, "LATENCY_BUDGET: 2 ms / 1 ms");
  expect_order(&E::liveliness, Liveliness::automatic, Liveliness::manual_by_topic,
               "LIVELINESS: automatic / manual by topic");
  expect_order<Duration>(&E::liveliness_lease, 2s, 1s, "LIVELINESS: 2 s / 1 s");
  expect_order(&E::destination_order, {}, DestinationOrder::by_source_timestamp,
               "DESTINATION_ORDER: by reception timestamp / by source timestamp");
  expect_order(&E::presentation, {}, {Presentation::Scope::topic},
               "PRESENTATION: instance scope / topic scope");
  expect_order(&E::presentation, {}, {.coherent = true},
               "PRESENTATION: instance scope / instance scope, coherent");
  expect_order(&E::presentation, {}, {.ordered = true},
               "PRESENTATION: instance scope / instance scope, ordered");
}

TEST_F(Matching, OwnershipKeyAndTypeNameMustBeEqual) {
  writer.ownership = Ownership::exclusive;
  EXPECT_EQ(reason(), "OWNERSHIP: exclusive / shared");
  writer.ownership = Ownership::shared;
  writer.type_name = "U\n";
  EXPECT_EQ(reason(), "INCONSISTENT_TOPIC: 'U\\x0a' / 'T'");
  writer.type_name = reader.type_name;
  writer.guid.entity = rtps::EntityId{0x102};
  EXPECT_EQ(judge(writer, reader, nullptr).mismatch.value().reason, "only the writer's type has a key");
}

TEST_F(Matching, ReaderMustTakeTheWritersFirstRepresentation) {
  writer.representations = {2, 0};
  reader.representations = {0, 9};
  EXPECT_EQ(reason(), "DATA_REPRESENTATION: XCDR2 / XCDR1 or representation 9");
  reader.representations = {0, 2};
  EXPECT_EQ(reason(), "");
}

TEST_F(Matching, PartitionsMatchByNameOrByPatternOnOneSide) {
  EXPECT_TRUE(partitions_match({}, {""}));
  EXPECT_TRUE(partitions_match({"a", "b"}, {"c", "b"}));
  EXPECT_TRUE(partitions_match({"arm?"}, {"arm1"}));
  EXPECT_TRUE(partitions_match({"arm1"}, {"arm[0-3]"}));
  EXPECT_TRUE(partitions_match({}, {"*"}));
  EXPECT_FALSE(partitions_match({"a*"}, {"a*"}));
  EXPECT_FALSE(partitions_match({"a", "b"}, {}));
  EXPECT_EQ(reason(), "PARTITION: 'a' or 'b' / ''");
}

}  // namespace
}  // namespace wirecall::discovery
