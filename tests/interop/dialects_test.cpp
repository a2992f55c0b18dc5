// The mappings of Fast DDS 3 and of ROS 2.

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <wirecall/dynamic.hpp>
#include <wirecall/ros2.hpp>

#include "calculator.hpp"
#include "common/main.hpp"
#include "common/simulation.hpp"
#include "dds/expect.hpp"
#include "example_interfaces/msg/WString.hpp"
#include "example_interfaces/srv/AddTwoInts.hpp"
#include "process.hpp"
#include "shop/srv/Order.hpp"

namespace wirecall::test {
namespace {

using calculator_example::CalculatorSupport;
using Terms = example_interfaces::srv::AddTwoInts_Request;
using Sum = example_interfaces::srv::AddTwoInts_Response;

struct Arithmetic : calculator_example::Calculator {
  void representation_limits(std::int32_t& least, std::int32_t& most) override {
    std::tie(least, most) = std::pair{INT32_MIN, INT32_MAX};
  }
  std::int32_t addition(std::int32_t a, std::int32_t b) override {
    return a == INT32_MAX ? throw calculator_example::OverflowException{} : a + b;
  }
  std::int32_t subtraction(std::int32_t a, std::int32_t b) override { return a - b; }
};

/// Keeps the user data that passes, as words in hexadecimal.
void record_payloads(Simulation& net, std::vector<std::string>& payloads) {
  net.filter = [&](const Packet& packet) {
    for (const rtps::Submessage& submessage : submessages(packet)) {
      const auto* data = std::get_if<rtps::Data>(&submessage);
      if (data == nullptr || is_builtin(data->route.writer)) continue;
      std::string& text = payloads.emplace_back();
      for (std::size_t i = 0; i < data->payload.size(); i += 4)
        text += fmt::format("{}{:02x}", i == 0 ? "" : " ", fmt::join(data->payload.subspan(i, 4), ""));
    }
    return true;
  };
}

// The bytes are those that Fast DDS 3.4.3's own client and server exchange for the same calls.
TEST(FastDdsMapping, HasTheNamesAndPayloadsOfFastDds3) {
  Simulation net;
  Arithmetic arithmetic;
  const CalculatorSupport::Service service{arithmetic,
                                           dds::rpc::ServiceParams{}.domain_participant(net.add())};
  CalculatorSupport::Client client{
      dds::rpc::ClientParams{}.domain_participant(net.add()).service_name("Calculator_Service")};
  const Topic topic = client.get_request_datawriter<CalculatorSupport::RequestType>().topic();
  EXPECT_EQ(topic.name, "Calculator_Service_Request");
  EXPECT_EQ(topic.type_name, "calculator_example::Calculator_Request");
  client.wait_for_service();
  std::vector<std::string> payloads;
  record_payloads(net, payloads);
  EXPECT_EQ(client.addition(1, 2), 3);
  EXPECT_THROW(client.addition(INT32_MAX, 1), calculator_example::OverflowException);
  std::array<std::int32_t, 2> limits{};
  client.representation_limits(limits[0], limits[1]);
  net.filter = nullptr;
  EXPECT_THAT(payloads,
              testing::ElementsAre(
                  "00030000 013f0800 2b2ae804 08000000 01000000 02000000 023f0000",
                  "00030000 013f0800 2b2ae804 14000000 013f0800 b4a88407 04000000 03000000 023f0000 023f0000",
                  "00030000 013f0800 2b2ae804 08000000 ffffff7f 01000000 023f0000",
                  "00030000 013f0800 2b2ae804 28000000 013f0800 cefc390d 16000000 12000000 4f766572 666c6f77 "
                  "45786365 7074696f 6e000000 023f0000 023f0000",
                  "00030000 013f0800 8d5a200e 00000000 023f0000",
                  "00030000 013f0800 8d5a200e 18000000 013f0800 b4a88407 08000000 00000080 ffffff7f 023f0000 "
                  "023f0000"));
}

TEST(FastDdsMapping, AnUnknownOperationIsAnInvalidArgument) {
  Simulation net;
  Arithmetic arithmetic;
  const CalculatorSupport::Service service{arithmetic,
                                           dds::rpc::ServiceParams{}.domain_participant(net.add())};
  dds::rpc::Requester<CalculatorSupport::RequestType, CalculatorSupport::ReplyType> requester{
      dds::rpc::RequesterParams{}
          .domain_participant(net.add())
          .service_name("Calculator_Service")
          .mapping(Mapping::fastdds)};
  EXPECT_EQ(requester.send_request_async({}).get().data().remoteEx, dds::rpc::REMOTE_EX_INVALID_ARGUMENT);
}

struct Adder : dds::rpc::SimpleReplierListener<Terms, Sum> {
  Sum process_request(const dds::Sample<Terms>& request, const dds::SampleIdentity& /*id*/) override {
    return {request.data().a + request.data().b};
  }
};

constexpr std::array ros2_peers{
    std::pair{"ROS_DISTRO=humble", CYCLONE_ROS2_PEER}, std::pair{"ROS_DISTRO=humble", FASTDDS_ROS2_PEER},
    std::pair{"ROS_DISTRO=jazzy", CYCLONE_ROS2_PEER}, std::pair{"ROS_DISTRO=jazzy", FASTDDS_ROS2_PEER}};

TEST(Ros2, AWideStringGoesToEachKindOfSubscriberAndComesBack) {
  using example_interfaces::msg::WString;
  const Ros2Node node{DomainParticipant{}, "/tester"};
  std::string name = unique_name("/words");
  for (const auto& [release, peer] : ros2_peers) {
    name += "_next";
    const support::Process relay{{"env", release, peer, "relay", name}};
    auto subscriber = node.subscriber<WString>(name + "_back");
    auto publisher = node.publisher<WString>(name);
    ASSERT_TRUE(publisher.wait_for_matches(1, 30s) && subscriber.wait_for_matches(1, 30s)) << peer;
    publisher.write({u"Grüße \U0001F600"});
    ASSERT_TRUE(subscriber.wait_for_data(30s)) << peer;
    EXPECT_EQ(subscriber.take()[0].data().data, u"Grüße \U0001F600!") << peer;
    if (std::string_view{release}.ends_with("jazzy")) {
      EXPECT_EQ(publisher.matches().at(0).user_data, publisher.qos().user_data);
    }
  }
}

TEST(Ros2, OneServerAnswersBothKindsOfClientAtOnce) {
  const std::string name = unique_name("/robot/add");
  Adder adder;
  const dds::rpc::Replier<Terms, Sum> replier{
      dds::rpc::ReplierParams{}.service_name(name).simple_replier_listener(&adder)};
  std::deque<support::Process> clients;
  for (const auto& [release, peer] : ros2_peers)
    clients.emplace_back(std::vector<std::string>{"env", release, peer, "client", name, "200"});
  dds::rpc::Requester<Terms, Sum> ours{
      dds::rpc::RequesterParams{}.service_name(name).domain_participant(DomainParticipant{})};
  EXPECT_EQ(ours.send_request_async({2, 3}).get().data().sum, 5);
  for (support::Process& client : clients) EXPECT_EQ(client.finish().output, "200 answered\n");
}

TEST(Ros2, OneClientCallsBothKindsOfServer) {
  const std::string name = unique_name("/add");
  const support::Process cyclone{{"env", "ROS_DISTRO=jazzy", CYCLONE_ROS2_PEER, "server", name}};
  const support::Process fast_dds{{FASTDDS_ROS2_PEER, "server", name}};
  const auto params = dds::rpc::RequesterParams{}.service_name(name).balancing(Balancing::round_robin);
  std::array requesters{dds::rpc::Requester<Terms, Sum>{params}, dds::rpc::Requester<Terms, Sum>{params}};
  std::set<dds::GUID_t> answerers;
  for (std::int64_t i = 0; i < 40; ++i) {
    auto& requester = requesters.at(static_cast<std::size_t>(i % 2));
    requester.wait_for_services(30s, 2);
    const dds::Sample<Sum> reply = requester.send_request_async({std::int64_t{1} << 40, i}).get();
    EXPECT_EQ(reply.data().sum, (std::int64_t{1} << 40) + i);
    answerers.insert(reply.identity().writer_guid);
  }
  EXPECT_EQ(answerers.size(), 2U);
}

TEST(Ros2, FilesGiveItsTypesAndHashes) {
  EXPECT_EQ(wirecall_ros2_hash(Type<std_msgs::msg::String>{}),
            "RIHS01_df668c740482bbd48fb39d76a70dfd4bd59db1288021743503259e948f6b1a18");
  EXPECT_EQ(
      DynamicData::from(shop::srv::Order_Request{{{}}}).to_json(),
      R"({"items": [{"name": {"data": ""}, "size": [0, 0, 0], "shelves": [], "code": "none", "is_fragile": true}]})");
  EXPECT_EQ(cdr::encode(shop::srv::Order_Response{}).size(), 8U) << "one byte stands for nothing";
  EXPECT_EQ(shop::msg::Item_Constants::SMALL, 1);
  EXPECT_EQ(std::string{shop::msg::Item_Constants::LABEL}, "a # b");
}

TEST(Ros2, EndpointsHaveItsNamesAndUserData) {
  Simulation net;
  const auto params = dds::rpc::RequesterParams{}.domain_participant(net.add());
  const dds::rpc::Replier<Terms, Sum> replier{
      dds::rpc::ReplierParams{}.domain_participant(net.add()).service_name("/ns/add")};
  dds::rpc::Requester<Terms, Sum> requester{dds::rpc::RequesterParams{params}.service_name("ns/add")};
  requester.wait_for_service(1s);
  EXPECT_EQ(requester.get_reply_datareader().topic().name, "rr/ns/addReply");
  EXPECT_EQ(requester.get_reply_datareader().topic().type_name,
            "example_interfaces::srv::dds_::AddTwoInts_Response_");
  const std::vector<std::uint8_t> data = requester.get_request_datawriter().matches().at(0).user_data;
  EXPECT_THAT(std::string(data.begin(), data.end()),
              testing::MatchesRegex("serviceid=([0-9a-f]+[.;]){16}typehash=RIHS01_[0-9a-f]{64};"));
  EXPECT_ERROR(InvalidArgumentError, "no name in ROS 2",
               dds::rpc::Requester<Terms, Sum>{dds::rpc::RequesterParams{params}.service_name("/add two")});
}

/// Listens to the graph as a node of that release does.
class GraphListener {
 public:
  GraphListener(Simulation& net, Ros2Node::Release release)
      : participant_{net.add()},
        reader_{participant_, "ros_discovery_info", type_for(release), qos_for(release)} {}

  /// Expects that one message has come since the last look, and that it has the node with that replier.
  void expect_news_of(const dds::rpc::Replier<Terms, Sum>& replier) {
    ASSERT_TRUE(reader_.wait_for_data(1s));
    const auto samples = reader_.take();
    ASSERT_EQ(samples.size(), 1U);
    const DynamicData& info = samples[0].data();
    EXPECT_THAT(
        info["nodes"][0].to_json(),
        testing::StartsWith(R"({"node_namespace": "/robot", "node_name": "adder", "readers": [{"data": [)"));
    EXPECT_EQ(info["nodes"][0]["writers"][0]["data"][11].get<int>(),
              replier.get_reply_datawriter().guid().guidPrefix[11]);
    EXPECT_FALSE(reader_.wait_for_data(1s));
    EXPECT_EQ(participant_.counters().dropped.undecodable_samples, 0U);
  }

 private:
  static DynamicType type_for(Ros2Node::Release release) {
    const std::string idl =
        fmt::format(R"(module rmw_dds_common {{ module msg {{ module dds_ {{ struct Gid {{ octet data[{}]; }};
        struct Node {{ string node_namespace; string node_name; sequence<Gid> readers; sequence<Gid> writers; }};
        struct ParticipantEntitiesInfo_ {{ Gid gid; sequence<Node> nodes; }}; }}; }}; }};)",
                    release == Ros2Node::Release::humble ? 24 : 16);
    return DynamicType::parse(idl, TypeForm::idl, "rmw_dds_common::msg::dds_::ParticipantEntitiesInfo_");
  }

  static DataReaderQos qos_for(Ros2Node::Release release) {
    const std::string text =
        release == Ros2Node::Release::humble ? "" : "typehash=RIHS01_" + std::string(64, '0') + ";";
    return {.durability = Durability::transient_local, .user_data = {text.begin(), text.end()}};
  }

  DomainParticipant participant_;
  DataReader<DynamicData> reader_;
};

TEST(Ros2, ANodeIsAnnouncedToEachListenerInTheLayoutOfItsRelease) {
  Simulation net;
  const DomainParticipant participant = net.add();
  const dds::rpc::Replier<Terms, Sum> replier{
      dds::rpc::ReplierParams{}.domain_participant(participant).service_name("/add")};
  Ros2Node node{participant, "/robot/adder"};
  node.add(replier);
  std::array listeners{GraphListener{net, Ros2Node::Release::humble},
                       GraphListener{net, Ros2Node::Release::later}};
  for (GraphListener& late_joiner : listeners) late_joiner.expect_news_of(replier);
  node.add(replier);
  for (GraphListener& listener : listeners) listener.expect_news_of(replier);
}

TEST(Ros2, ANodeThatIsGivenAReleaseHasThatLayout) {
  for (const Ros2Node::Release release : {Ros2Node::Release::humble, Ros2Node::Release::later}) {
    Simulation net;
    const DomainParticipant participant = net.add();
    const dds::rpc::Replier<Terms, Sum> replier{
        dds::rpc::ReplierParams{}.domain_participant(participant).service_name("/add")};
    Ros2Node node{participant, "/robot/adder", release};
    node.add(replier);
    GraphListener{net, release}.expect_news_of(replier);
  }
}

}  // namespace
}  // namespace wirecall::test
