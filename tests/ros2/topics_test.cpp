// Publishers and subscribers by their names in ROS 2, their types, and the variables of ROS 2.

#include <gmock/gmock.h>

#include <wirecall/dynamic.hpp>
#include <wirecall/dynamic/detail/access.hpp>
#include <wirecall/ros2.hpp>

#include "action_messages.hpp"
#include "common/simulation.hpp"
#include "common/types.hpp"
#include "dds/expect.hpp"
#include "example_interfaces/action/Fibonacci.hpp"
#include "parameter_messages.hpp"
#include "tour/msg/Sign.hpp"
#include "tour/srv/Plan.hpp"

namespace wirecall::test {
namespace {

using geo::msg::Point;
using testing::ElementsAre;

class Ros2Topics : public testing::Test {
 protected:
  Simulation net;
  const Ros2Node talker{net.add(), "/robot/talker"};
  const Ros2Node listener{net.add(), "/listener"};
};

TEST_F(Ros2Topics, HaveTheNamesTheHashAndTheQosOfRos2) {
  auto publisher = talker.publisher<Point>("pose");
  auto subscriber = listener.subscriber<Point>("/robot/pose", Ros2Qos::sensor_data());
  ASSERT_TRUE(publisher.wait_for_matches(1, 1s) && subscriber.wait_for_matches(1, 1s));
  EXPECT_EQ(publisher.topic().name, "rt/robot/pose");
  EXPECT_EQ(publisher.topic().type_name, "geo::msg::dds_::Point_");
  EXPECT_EQ(publisher.qos().history, History::keep_last(10));
  EXPECT_EQ(subscriber.qos().reliability, Reliability::best_effort);
  for (const Match& match : {publisher.matches().at(0), subscriber.matches().at(0)}) {
    EXPECT_EQ(std::string(match.user_data.begin(), match.user_data.end()),
              "typehash=" + std::string{wirecall_ros2_hash(Type<Point>{})} + ";");
  }
  publisher.write({1});
  ASSERT_TRUE(subscriber.wait_for_data(1s));
  EXPECT_EQ(subscriber.take()[0].data(), (Point{1, 2.5}));
}

TEST_F(Ros2Topics, NamesAreResolvedAsInRos2) {
  EXPECT_EQ(talker.resolve("~/a"), "/robot/talker/a");
  EXPECT_EQ(talker.resolve("~"), "/robot/talker");
  EXPECT_EQ(listener.resolve("a/b"), "/a/b");
  for (const char* name : {"", "a b", "~a", "a/", "1a"})
    EXPECT_ERROR(InvalidArgumentError, "no name in ROS 2", talker.resolve(name));
  EXPECT_ERROR(UnsupportedError, "no keys", talker.publisher<Reading>("a"));
}

TEST_F(Ros2Topics, APlainEndpointAsOfTheFirstReleaseStillMatches) {
  const DataReader<Point> plain{net.add(), "rt/pose"};
  EXPECT_EQ(plain.topic().type_name, "geo::msg::Point");
  EXPECT_TRUE(talker.publisher<Point>("/pose").wait_for_matches(1, 1s));
}

TEST_F(Ros2Topics, ShowUnderTheirNodeWhichHasAHashItself) {
  const DynamicType graph = DynamicType::parse(R"(struct Gid { octet data[24]; };
      struct Node { string space; string name; sequence<Gid> readers; sequence<Gid> writers; };
      struct Info { Gid gid; sequence<Node> nodes; };)",
                                               TypeForm::idl, "Info");
  Topic topic{"ros_discovery_info"};
  topic.type_name = "rmw_dds_common::msg::dds_::ParticipantEntitiesInfo_";
  talker.publisher<Point>("closed").close();
  net.run_for(1s);
  const auto publisher = talker.publisher<Point>("a");
  const auto subscriber = talker.subscriber<Point>("b");
  DataReader<DynamicData> reader{net.add(), topic, graph, {.durability = Durability::transient_local}};
  net.run_for(1s);
  std::vector<std::string> nodes;
  for (const auto sample : reader.take()) {
    const DynamicView node = sample.data()["nodes"][0];
    nodes.push_back(node["name"].get<std::string>() + std::to_string(node["readers"].size()) +
                    std::to_string(node["writers"].size()));
  }
  EXPECT_THAT(nodes, testing::UnorderedElementsAre("talker11", "listener00"));
  const std::vector<std::uint8_t> data = reader.matches().at(0).user_data;
  EXPECT_EQ(std::string(data.begin(), data.end()),
            "typehash=RIHS01_91a0593bacdcc50ea9bdcf849a938b128412cc1ea821245c663bcd26f83c295e;");
}

TEST(Ros2Types, AWideStringHasACountAndFourBytesForEachUnit) {
  const tour::msg::Sign sign{u"A\U0001F600"};
  const Octets bytes{0, 1,    0, 0, 3, 0, 0, 0, 'A', 0, 0, 0, 0x3d, 0xd8, 0, 0,
                     0, 0xde, 0, 0, 1, 0, 0, 0, 1,   0, 0, 0, 0xe9, 0,    0, 0};
  EXPECT_THAT(cdr::encode(sign, cdr::Representation::xcdr1, std::endian::little).bytes(),
              testing::ElementsAreArray(bytes));
  tour::msg::Sign decoded{u"old", {}};
  EXPECT_EQ(cdr::decode(bytes, decoded), cdr::DecodeError::none);
  EXPECT_EQ(decoded, sign);

  const DynamicType type = DynamicType::load(AMENT_PREFIX "/share/tour/msg/Sign.msg", "tour::msg::Sign");
  const DynamicData value = DynamicData::from_payload(type, bytes);
  EXPECT_EQ(value.to_json(), R"({"text": "A😀", "words": ["é"]})");
  EXPECT_THAT(value.to_payload(cdr::Representation::xcdr1, std::endian::little).bytes(),
              testing::ElementsAreArray(bytes));

  EXPECT_EQ(cdr::decode(Octets{0, 1, 0, 0, 1, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0}, decoded),
            cdr::DecodeError::invalid_string);
  EXPECT_EQ(cdr::decode(Octets{0, 1, 0, 0, 2, 0, 0, 0, 1, 0, 0, 0}, decoded), cdr::DecodeError::truncated);
  EXPECT_THROW(cdr::encode(tour::msg::Sign{u"", {u"four"}}), cdr::EncodeError);
}

// The expected values are from the type descriptions that ROS 2 Jazzy generates.
TEST(Ros2Types, ActionsAndWideStringsHaveTheHashesOfRos2) {
  using example_interfaces::action::Fibonacci;
  EXPECT_EQ(wirecall_ros2_hash(Type<Fibonacci::SendGoal_Request>{}),
            "RIHS01_3d088942b413247db536576f0286768c6be8fcd5d0c9a5d544f359fba090a238");
  EXPECT_EQ(wirecall_ros2_hash(Type<Fibonacci::SendGoal_Response>{}),
            "RIHS01_d8c07bb3d5b766fe4b43159c9a5222af5214e2fcc29229b991d826166c512be1");
  EXPECT_EQ(wirecall_ros2_hash(Type<Fibonacci::GetResult_Request>{}),
            "RIHS01_c8a4f5e7d13b81286ee1043e2ecd084281cecf1ff06aaa799464f5f15479f003");
  EXPECT_EQ(wirecall_ros2_hash(Type<Fibonacci::GetResult_Response>{}),
            "RIHS01_6021dc98ab9b4bbe395e48aa4de81ee5f68eb570f88358affcc648146668b24f");
  EXPECT_EQ(wirecall_ros2_hash(Type<Fibonacci::FeedbackMessage>{}),
            "RIHS01_c1de71afd52e49a89c53d8262366884185bc0a02f78ce051c4e46b0a7fe59bb2");
  EXPECT_EQ(detail::ros_hash_of(DynamicType::structure("example_interfaces::msg::dds_::WString_",
                                                       {{"data", TypeKind::wide_string}})),
            "RIHS01_32033e06d9dfe5468c5d6e1dc8b7a23c8910bad071cfd4e151a951d580e68dd8");
}

template <class... Messages>
void expect_own_hashes() {
  for (const auto& [type, hash] :
       {std::pair{DynamicType::of<Messages>(), wirecall_ros2_hash(Type<Messages>{})}...})
    EXPECT_EQ(detail::ros_hash_of(type), hash) << type.name();
}

// Their hashes are from ROS 2, so this shows that their members are as ROS 2 has them.
TEST(Ros2Types, TheMessagesThatTheLibraryDescribesItselfGiveTheirHashes) {
  using namespace detail::ros2;
  expect_own_hashes<GoalReports, CancelRequest, CancelReply, ParameterEvent, GetRequest, GetReply,
                    TypesRequest, TypesReply, DescribeRequest, DescribeReply, ListRequest, ListReply,
                    SetRequest, SetReply, SetAtomicallyRequest, SetAtomicallyReply>();
}

ParticipantSettings settings_with(const std::map<std::string, std::string>& variables) {
  for (const char* name :
       {"ROS_DOMAIN_ID", "ROS_LOCALHOST_ONLY", "ROS_AUTOMATIC_DISCOVERY_RANGE", "ROS_STATIC_PEERS"})
    variables.contains(name) ? ::setenv(name, variables.at(name).c_str(), 1) : ::unsetenv(name);
  return ros2_settings();
}

TEST(Ros2Settings, FollowTheVariables) {
  const ParticipantSettings near = settings_with({{"ROS_DOMAIN_ID", "42"},
                                                  {"ROS_AUTOMATIC_DISCOVERY_RANGE", "LOCALHOST"},
                                                  {"ROS_STATIC_PEERS", "a; 192.0.2.1;"}});
  EXPECT_EQ(near.domain, 42U);
  EXPECT_FALSE(near.multicast);
  EXPECT_THAT(near.peers.value(), ElementsAre("a", "192.0.2.1"));
  const ParticipantSettings local = settings_with(
      {{"ROS_LOCALHOST_ONLY", "1"}, {"ROS_AUTOMATIC_DISCOVERY_RANGE", "OFF"}, {"ROS_STATIC_PEERS", "a"}});
  EXPECT_THAT(local.interfaces.value(), ElementsAre("lo"));
  EXPECT_TRUE(local.discovers && local.peers.value().empty());
  EXPECT_ERROR(InvalidArgumentError, "ROS_DOMAIN_ID is '233'", settings_with({{"ROS_DOMAIN_ID", "233"}}));
  EXPECT_ERROR(InvalidArgumentError, "ROS_LOCALHOST_ONLY", settings_with({{"ROS_LOCALHOST_ONLY", "yes"}}));
  EXPECT_ERROR(InvalidArgumentError, "give SUBNET",
               settings_with({{"ROS_AUTOMATIC_DISCOVERY_RANGE", "LAN"}}));
  EXPECT_ERROR(InvalidArgumentError, "semicolon", settings_with({{"ROS_STATIC_PEERS", "a,b"}}));
  const ParticipantSettings usual = settings_with({{"ROS_DOMAIN_ID", ""}});
  EXPECT_TRUE(usual.multicast && !usual.domain && !usual.peers && !usual.interfaces);
}

TEST(Ros2Settings, WithDiscoveryOffANodeIsAloneAndSilent) {
  Simulation net;
  const DomainParticipant alone = net.add(settings_with({{"ROS_AUTOMATIC_DISCOVERY_RANGE", "OFF"}}));
  settings_with({});
  const DataReader<Point> outside{net.add(), "t"};
  const DataWriter<Point> writer{alone, "t"};
  EXPECT_FALSE(writer.wait_for_matches(1, 30s));
  EXPECT_EQ(alone.counters().datagrams_sent, 0U);
  const DataReader<Point> inside{alone, "t"};
  EXPECT_TRUE(writer.wait_for_matches(1, 1s));
}

}  // namespace
}  // namespace wirecall::test
