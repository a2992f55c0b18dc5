// Types that are announced, looked up and judged, in virtual time.

#include "common/simulation.hpp"
#include "land.hpp"
#include "robot.hpp"
#include "support.hpp"

namespace wirecall::test {
namespace {

class TypeDiscovery : public testing::Test {
 protected:
  /// Empty if it matches.
  std::string why_not(const Endpoint& endpoint) {
    network.run_for(2s);
    const auto mismatches = endpoint.mismatches();
    EXPECT_EQ(endpoint.matches().size() + mismatches.size(), 1U);
    return mismatches.empty() ? "" : to_string(mismatches.begin()->second);
  }

  static bool is_lookup(const Packet& packet) {
    return std::ranges::any_of(submessages(packet), [](const rtps::Submessage& it) {
      const auto* data = std::get_if<rtps::Data>(&it);
      return data != nullptr && data->route.writer == rtps::EntityId::type_request_writer;
    });
  }

  static Topic named_as(const char* type_name) {
    Topic topic{"land"};
    topic.type_name = type_name;
    return topic;
  }

  Simulation network;
  SimParticipant here = network.add();
  SimParticipant there = network.add();
};

TEST_F(TypeDiscovery, AnEvolvedTypeOfAnotherNameIsMatchedAndRead) {
  network.faults.loss = 0.2;
  DataWriter<land::Original> writer{here, "land"};
  DataReader<land::Reordered> reader{there, "land"};
  ASSERT_TRUE(writer.wait_for_matches(1, 30s));
  writer.write({5, 42});
  ASSERT_TRUE(reader.wait_for_data(5s));
  EXPECT_TRUE(reader.take()[0].data() == (land::Reordered{.y = 42, .z = 9, .x = 5}));
}

TEST_F(TypeDiscovery, EqualTypesCostNoLookup) {
  int lookups = 0;
  network.filter = [&](Packet& packet) { return (lookups += is_lookup(packet) ? 1 : 0), true; };
  const DataWriter<land::Original> writer{here, "land"};
  EXPECT_EQ(why_not(DataReader<land::Original>{there, "land"}), "");
  EXPECT_EQ(lookups, 0);
  EXPECT_EQ(why_not(DataReader<land::Reordered>{there, "land"}), "");
  EXPECT_GT(lookups, 0);
  network.filter = nullptr;
}

// H3.
TEST_F(TypeDiscovery, AnotherLayoutUnderTheSameNameIsAnInconsistentTopicAtBothEnds) {
  const DataWriter<land::Original> writer{here, "land"};
  const DataReader<land::Retyped> reader{there, named_as("land::Original")};
  const std::string expected =
      "INCONSISTENT_TOPIC: the writer offers 'land::Original', the reader requests 'land::Original': "
      "land::Retyped.y: the reader has double and the writer long; neither converts to the other";
  EXPECT_EQ(why_not(reader), expected);
  EXPECT_EQ(why_not(writer), expected);
  EXPECT_EQ(lines_with(network.log, "land::Retyped.y"), 2);
}

// H3, with a peer that does not tell its type.
TEST_F(TypeDiscovery, WithoutDefinitionsNamesDecideAndWhatIsUndecodableIsCounted) {
  DataWriter<land::Original> writer{network.add({.type_discovery = false}), "land"};
  EXPECT_THAT(why_not(DataReader<land::Reordered>{there, "land"}), HasSubstr("their names must be the same"));
  EXPECT_THAT(why_not(DataReader<land::Original>{
                  there, "land", {.type_consistency = {.force_type_validation = true}}}),
              HasSubstr("force_type_validation"));
  DataReader<land::Retyped> reader{there, named_as("land::Original")};
  EXPECT_EQ(why_not(reader), "");
  writer.write({1, 2});
  network.run_for(1s);
  EXPECT_TRUE(reader.take().empty());
  EXPECT_EQ(there.counters().dropped.undecodable_samples, 1U);
}

TEST_F(TypeDiscovery, TheReadersPolicyBindsTheWriterToo) {
  const DataWriter<land::Original> writer{here, "land"};
  for (const auto& [policy, rule] :
       {std::pair{TypeConsistency{.allow_type_coercion = false}, "allows no type coercion"},
        {{.prevent_type_widening = true}, "prevent_type_widening"}}) {
    DataReader<land::Reordered> reader{there, "land", {.type_consistency = policy}};
    EXPECT_THAT(why_not(writer), HasSubstr(rule));
    EXPECT_ERROR(ImmutablePolicyError, "TYPE_CONSISTENCY", reader.set_qos({}));
  }
}

TEST_F(TypeDiscovery, AnUnansweredLookupFallsBackToNamesAndALateAnswerStillCounts) {
  network.filter = [&](Packet& packet) { return !is_lookup(packet); };
  const DataWriter<land::Original> writer{here, "land"};
  const DataReader<land::Retyped> reader{there, named_as("land::Original")};
  network.run_for(400ms);
  EXPECT_TRUE(reader.matches().empty() && reader.mismatches().empty());
  EXPECT_EQ(why_not(reader), "");
  EXPECT_EQ(there.counters().dropped.unresolved_types, 1U);
  network.filter = nullptr;
  network.run_for(10s);
  EXPECT_THAT(why_not(reader), HasSubstr("neither converts"));
}

TEST_F(TypeDiscovery, DataFromAWriterThatOnlyItThinksMatchedIsDroppedUndecoded) {
  // It has no room for the reader's type, and so goes by name.
  const SimParticipant trusting = network.add({.limits = {.max_remote_type_bytes = 1}});
  DataWriter<land::Original> writer{trusting, "land", {.reliability = Reliability::best_effort}};
  DataReader<land::Retyped> reader{
      there, named_as("land::Original"), {.reliability = Reliability::best_effort}};
  EXPECT_EQ(why_not(writer), "");
  EXPECT_EQ(lines_with(network.log, "raise Limits::max_remote_type_bytes"), 1);
  int sent = 0;
  network.filter = [&](Packet& packet) { return (sent += carries<rtps::Data>(packet) ? 1 : 0), true; };
  writer.write({1, 2});
  EXPECT_THAT(why_not(reader), HasSubstr("neither converts"));
  EXPECT_EQ(sent, 1);
  network.filter = nullptr;
  EXPECT_TRUE(reader.take().empty());
  EXPECT_EQ(there.counters().dropped.undecodable_samples, 0U);
}

// H2.
TEST_F(TypeDiscovery, AnotherExtensibilityOrEncodingIsNamed) {
  const DataWriter<land::Original> writer{here, "land"};
  EXPECT_THAT(why_not(DataReader<DynamicData>{there, "land", type_in("struct T { long x; long y; };")}),
              HasSubstr("a type that is final and the writer one that is mutable"));
  EXPECT_EQ(
      why_not(DataReader<land::Original>{there, "land", {.representations = {cdr::Representation::xcdr1}}}),
      "DATA_REPRESENTATION: the writer offers XCDR2, the reader requests XCDR1");
}

TEST_F(TypeDiscovery, XmlIsUsableOnTheWire) {
  const DynamicType type = DynamicType::of<land::Original>();
  DataWriter<DynamicData> writer{here, "land", type, {.representation = cdr::Representation::xml}};
  EXPECT_THAT(why_not(DataReader<land::Original>{there, "land"}), HasSubstr("the writer offers XML"));
  EXPECT_ERROR(UnsupportedError, "use DynamicData",
               DataWriter<land::Original>(here, "land", {.representation = cdr::Representation::xml}));

  DataReader<DynamicData> reader{there, "land", DynamicType::of<land::Reordered>()};
  ASSERT_TRUE(writer.wait_for_matches(1, 5s));
  std::string wire;
  network.filter = [&](Packet& packet) {
    return wire.append(packet.datagram.bytes().begin(), packet.datagram.bytes().end()), true;
  };
  writer.write(DynamicData::from(land::Original{5, 42}));
  ASSERT_TRUE(reader.wait_for_data(5s));
  EXPECT_EQ(reader.take()[0].data().to_json(), R"({"y": 42, "z": 0, "x": 5})");
  EXPECT_THAT(wire, HasSubstr("<land.Original><x>5</x><y>42</y></land.Original>"));
  EXPECT_ERROR(InvalidArgumentError, "not of the topic's type",
               writer.write(DynamicData::from(land::Retyped{})));
  network.filter = nullptr;
}

TEST_F(TypeDiscovery, ATopicIsReadKnowingOnlyItsName) {
  DataWriter<land::Track> writer{here, "tracks", {.durability = Durability::transient_local}};
  writer.write({7, "red", 1.5});
  const DomainParticipant participant = there;
  const DynamicType type = find_type(participant, "tracks", 5s);
  EXPECT_TRUE(writer.matches().empty());
  DataReader<DynamicData> reader{participant, "tracks", type, {.durability = Durability::transient_local}};
  ASSERT_TRUE(reader.wait_for_data(5s));
  EXPECT_EQ(reader.take()[0].data().to_json(), R"({"id": 7, "fleet": "red", "speed": 1.5})");

  EXPECT_ERROR(TimeoutError, "nothing has it", find_type(there, "trucks", 1s));
  const DataWriter<land::Track> secretive{network.add({.type_discovery = false}), "secret"};
  EXPECT_ERROR(TimeoutError, "do not tell their type 'land::Track'", find_type(there, "secret", 1s));
}

using DynamicRequester = dds::rpc::Requester<DynamicData, DynamicData>;
using DynamicReplier = dds::rpc::Replier<DynamicData, DynamicData>;

TEST_F(TypeDiscovery, ADynamicRequesterCallsACompiledService) {
  struct : robot::RobotControl {
    void command(robot::Command /*command*/) override {}
    float setSpeed(float speed) override { return speed < 10 ? speed : throw robot::TooFast{}; }
    float getSpeed() override { return 0; }
    void getStatus(robot::Status& /*status*/) override {}
  } object;
  const robot::RobotControlSupport::Service service{object,
                                                    dds::rpc::ServiceParams{}.domain_participant(here)};
  const DomainParticipant participant = there;

  const DynamicType request = find_type(participant, "robot_RobotControl_Service_Request", 5s);
  const DynamicType reply = find_type(participant, "robot_RobotControl_Service_Reply", 5s);
  dds::rpc::Requester<DynamicData, DynamicData> requester{
      request, reply,
      dds::rpc::RequesterParams{}.domain_participant(participant).service_name("robot_RobotControl_Service")};
  DynamicData call{request};
  call["setSpeed"]["speed"] = 3;
  const DynamicData answer = requester.send_request_async(call).get().data();

  EXPECT_EQ(answer["setSpeed"]["result"]["return_"].get<float>(), 3);
  call["setSpeed"]["speed"] = 30;
  EXPECT_EQ(requester.send_request_async(call).get().data().to_json(), R"({"setSpeed": {"toofast_ex": {}}})");
}

TEST_F(TypeDiscovery, ACompiledClientCallsADynamicReplier) {
  const DynamicType reply_type = DynamicType::of<robot::RobotControl_Reply>();
  DynamicReplier replier{
      DynamicType::of<robot::RobotControl_Request>(), reply_type,
      dds::rpc::ReplierParams{}.domain_participant(here).service_name("robot_RobotControl_Service")};
  robot::RobotControlSupport::Client client{dds::rpc::ClientParams{}.domain_participant(there)};
  auto speed = client.setSpeed_async(4);
  dds::Sample<DynamicData> request;
  ASSERT_TRUE(replier.receive_request(request, 5s));
  DynamicData reply{reply_type};
  reply["setSpeed"]["result"]["return_"] = request.data()["setSpeed"]["speed"];
  replier.send_reply(reply, request.identity());
  EXPECT_EQ(speed.get(), 4);
}

TEST_F(TypeDiscovery, BasicEndpointsAnnounceNoType) {
  const auto load = [](const char* name) {
    return DynamicType::load(TESTS_FOLDER "/../examples/robot/robot.idl", name, {.mapping = Mapping::basic});
  };
  const DynamicType request = load("robot::RobotControl_Request");
  const DynamicType reply = load("robot::RobotControl_Reply");
  DynamicReplier replier{request, reply,
                         dds::rpc::ReplierParams{}.domain_participant(here).instance_name("left")};
  EXPECT_ERROR(TimeoutError, "do not tell their type", find_type(there, "Service_Request", 1s));

  DynamicRequester requester{request, reply,
                             dds::rpc::RequesterParams{}.domain_participant(there).instance_name("left")};
  auto answer = requester.send_request_async(DynamicData{request});
  dds::Sample<DynamicData> received;
  ASSERT_TRUE(replier.receive_request(received, 5s));
  EXPECT_EQ(received.data()["header"]["instanceName"].get<std::string>(), "left");
  replier.send_error(dds::rpc::REMOTE_EX_UNSUPPORTED, received.identity());
  EXPECT_THROW(answer.get(), dds::rpc::RemoteUnsupportedError);
}

}  // namespace
}  // namespace wirecall::test
