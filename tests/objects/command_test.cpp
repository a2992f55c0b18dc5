// The programs `wirecall` and `wirecall-shapes`, as their users run them.

#include <thread>

#include <gmock/gmock.h>

#include <wirecall/dynamic.hpp>

#include "bakery.hpp"
#include "common/main.hpp"
#include "common/types.hpp"
#include "process.hpp"
#include "shop.hpp"
#include "test_host.hpp"
#include "things.hpp"

namespace wirecall::test {
namespace {

using namespace std::chrono_literals;
using support::Process;
using testing::AllOf;
using testing::HasSubstr;
using testing::Not;
using Words = std::vector<std::string>;

const std::string project = PROJECT_FOLDER;
const std::string robot_idl = project + "/examples/robot/robot.idl";

/// Its exit status, a colon, and all that it printed.
std::string run(Words words, const std::string& environment = "A=b") {
  words.insert(words.begin(), {"sh", "-c", R"(exec env "$0" "$@" 2>&1)", environment, WIRECALL_COMMAND});
  const Process::Result result = Process{words}.finish();
  return std::to_string(result.status) + ": " + result.output;
}

/// Names are fixed here, so these need a network of their own.
class Command : public testing::Test {
 protected:
  void SetUp() override {
    if (confinement() == support::Confinement::private_network) return;
    ASSERT_EQ(std::getenv("CI"), nullptr) << "CI must be able to make network namespaces";
    GTEST_SKIP() << "no network namespace can be made";
  }

  Robot robot;
  Gripper gripper;
};

TEST_F(Command, CallsAnIdlServiceWithNoIdlAtHand) {
  const robot::RobotControlSupport::Service service{robot, dds::rpc::ServiceParams{}.instance_name("left")};
  EXPECT_EQ(run({"call", "robot::RobotControl", "setSpeed", R"({"speed": 3})"}), "0: 3\n");
  EXPECT_EQ(run({"call", "robot_RobotControl_Service", "getStatus", "--json", "--instance", "left"}),
            "0: {\"result\": {\"status\": {\"msg\": \"fine\"}}}\n");
  EXPECT_EQ(run({"call", "robot::RobotControl", "command", R"({"com": "STOP_COMMAND"})"}), "0: null\n");
  EXPECT_EQ(run({"call", "robot::RobotControl", "setSpeed", R"({"speed": 11})"}),
            "1: {\"exception\": \"robot::TooFast\", \"value\": {}}\n");
  EXPECT_THAT(run({"call", "robot::RobotControl", "setSpeed", R"({"speed": "high"})"}),
              AllOf(HasSubstr("2: wirecall: "), HasSubstr("speed")));
  EXPECT_THAT(run({"call", "robot::RobotControl", "setSpeed", R"({"sped": 1})"}),
              AllOf(HasSubstr("2: "), HasSubstr("sped")));
  EXPECT_THAT(run({"call", "robot::RobotControl", "fly"}),
              AllOf(HasSubstr("2: "), HasSubstr("command, setSpeed")));
  EXPECT_THAT(
      run({"call", "robot::RobotControl", "getSpeed", "--instance", "right", "--timeout", "0.2", "--json"}),
      HasSubstr(R"(3: {"error":"not_found")"));
  EXPECT_THAT(run({"ping", "robot::RobotControl", "-n", "5"}), HasSubstr("0: 5 calls: min"));
  EXPECT_THAT(run({"echo", "robot_RobotControl_Service_Request"}),
              AllOf(HasSubstr("2: "), HasSubstr("carries calls")));
  EXPECT_THAT(run({"describe", "robot::RobotControl", "--print-idl"}),
              AllOf(HasSubstr("exception TooFast"), HasSubstr("interface RobotControl")));
  robot::RobotControlSupport::Service{service}.pause();
  EXPECT_THAT(run({"call", "robot::RobotControl", "getSpeed", "--timeout", "1"}), HasSubstr("4: "));
}

TEST_F(Command, ExploresAndCallsAPublishedObject) {
  const Registration published = Directory{{.instance_name = "\x1b[2Jone"}}.publish("/robot/arm", gripper);
  EXPECT_THAT(run({"list", "--wait", "1.5"}),
              AllOf(HasSubstr("/robot/arm  ?[2Jone   IArm,IGripper  enhanced  wirecall"),
                    Not(HasSubstr("#builtin"))));
  EXPECT_THAT(run({"list", "--json", "--all", "--wait", "1.5"}),
              AllOf(HasSubstr(R"("instance":"\u001b[2Jone")"), HasSubstr("#builtin")));
  EXPECT_THAT(run({"describe", "IArm"}),
              HasSubstr("void move(in Point by, out Point reached)\n    Moves it.\n    by: In metres.\n"
                        R"(    $ wirecall call /robot/arm move '{"by": {"x": 1, "y": 2}}')"));
  EXPECT_EQ(run({"call", "/robot/arm", "move", R"({"by": {"x": 1, "y": 2}})"}),
            "0: {\"reached\": {\"x\": 1, \"y\": 2}}\n");
  EXPECT_EQ(run({"call", "/robot/arm", "fail", R"({"why": "\u001b"})"}),
            "1: {\"exception\": \"REMOTE_EX_UNKNOWN_EXCEPTION\", \"message\": \"\\u001b\"}\n");
  EXPECT_EQ(run({"call", "/robot/arm#builtin", "get_property", R"({"name": "label"})"}), "0: \"one\"\n");

  const char* const complete =
      R"sh(source "$0"; COMP_LINE="wirecall call /robot/arm m"; COMP_POINT=${#COMP_LINE}; _wirecall "$1" m ""; echo "${COMPREPLY[*]}")sh";
  EXPECT_EQ((Process{{"bash", "-c", complete, project + "/tools/wirecall/completion.bash", WIRECALL_COMMAND}}
                 .finish()
                 .output),
            "move\n");
}

TEST_F(Command, WatchesServicesComeAndGo) {
  Process watcher{{WIRECALL_COMMAND, "list", "--watch", "--quiet"}};
  const Directory directory;
  Registration published = directory.publish("arm", gripper);
  EXPECT_EQ(watcher.read_line(), "+ /arm");
  published.reset();
  EXPECT_EQ(watcher.read_line(), "- /arm");
}

TEST_F(Command, StreamsAFeed) {
  struct Oven : bakery::Oven {
    void bake(std::string& /*cxx_return*/, const std::string& /*dough*/) override {}
    std::int32_t temperature() override { return 0; }
    Feed<std::int32_t> heat(std::int32_t degrees) override {
      for (std::int32_t i = 1; i <= degrees; ++i) co_yield i;
    }
  } oven;
  const bakery::OvenSupport::Service service{oven};
  EXPECT_EQ(run({"call", "bakery::Oven", "heat", R"({"degrees": 3})"}), "0: 1\n2\n3\n");
}

TEST_F(Command, CallsBasicServicesOfCycloneWithNoIdlAndOursWithIt) {
  {
    const Process server{{CYCLONE_IMPLIED_PEER, "server"}};
    EXPECT_EQ(run({"call", "robot::RobotControl", "setSpeed", R"({"speed": 3})"}), "0: 3\n");
    EXPECT_EQ(run({"call", "robot::RobotControl", "getSpeed"}), "0: 3\n");
    EXPECT_THAT(run({"list", "--wait", "1.5"}), HasSubstr("robot::RobotControl  basic    Cyclone DDS"));
  }
  const Process plain{{CYCLONE_PEER, "basic-server", "Echo"}};
  EXPECT_EQ(run({"call", "Echo", R"({"data": [1, 2]})"}), "0: {\"data\": [2, 1]}\n");
  const Process ours{{BASIC_ROBOT_SERVER}};
  EXPECT_THAT(run({"call", "robot::RobotControl", "getSpeed"}), AllOf(HasSubstr("2: "), HasSubstr("--idl")));
  EXPECT_EQ(run({"call", "robot::RobotControl", "setSpeed", R"({"speed": 11})", "--idl", robot_idl}),
            "1: {\"exception\": \"robot::TooFast\", \"value\": {}}\n");
}

TEST_F(Command, TakesTypesFromBuiltinMethodsWhereNoneAreAnnounced) {
  const DomainParticipant participant;
  const auto load = [](const char* name) { return DynamicType::load(robot_idl, name); };
  const robot::RobotControlSupport::Service service{
      robot, dds::rpc::ServiceParams{}.domain_participant(DomainParticipant{{.type_discovery = false}})};
  const Registration builtins = Directory{{.participant = participant}}.publish_builtins(service);
  EXPECT_EQ(run({"call", "robot::RobotControl", "setSpeed", R"({"speed": 3})"}), "0: 3\n");
  const std::string printed = run({"describe", "robot::RobotControl", "--print-idl"}).substr(3);
  EXPECT_EQ(DynamicType::parse(printed, TypeForm::idl, "robot::RobotControl_Reply"),
            load("robot::RobotControl_Reply"));
}

TEST_F(Command, PrintsIdlThatGivesTheSameClient) {
  struct Till : shop::Till {
    std::int32_t count(const Item& /*item*/) override { return 0; }
    std::string address() override { return {}; }
    std::int32_t discount() override { return 0; }
    void discount(std::int32_t /*discount*/) override {}
    void place(const shop::Order& /*order*/, std::int32_t /*amount*/) override {}
    Feed<std::int32_t> watch() override { co_return; }
  } till;
  const shop::TillSupport::Service service{till};
  const std::string printed = run({"describe", "shop::Till", "--print-idl"}).substr(3);
  EXPECT_THAT(
      printed,
      AllOf(HasSubstr("@idempotent long count("), HasSubstr("@idempotent @feed long watch()"),
            HasSubstr("  readonly attribute string address;"),
            HasSubstr("@idempotent attribute long discount setraises ("), HasSubstr("  @mutable void place("),
            HasSubstr(R"(@DDSRequestTopic(name = "orders \"in\"") @DDSReplyTopic(name = "orders out") )"
                      "interface Till : Stock {"),
            HasSubstr("  interface Stock {")));
  for (const char* name :
       {"shop::Till_Request", "shop::Till_Reply", "shop::Stock_Request", "shop::Stock_Reply"}) {
    EXPECT_EQ(DynamicType::parse(printed, TypeForm::idl, name),
              DynamicType::load(project + "/tests/objects/shop.idl", name))
        << name << " in\n"
        << printed;
  }
  EXPECT_THAT(run({"describe", "shop::Till", "--json"}), HasSubstr(R"("feed":true,"idempotent":true)"));
}

TEST_F(Command, PrintsTheTopicsAndThePartitionThatWereGivenAtRunTime) {
  const robot::RobotControlSupport::Service service{
      robot, dds::rpc::ServiceParams{}.service_name("/left").subscriber({DomainParticipant{}, {{"a\nb"}}})};
  EXPECT_THAT(
      run({"describe", "/left", "--print-idl"}),
      AllOf(HasSubstr(R"(@DDSRequestTopic(name = "left_Request") @DDSReplyTopic(name = "left_Reply"))"),
            HasSubstr(R"(in the partition 'a\x0ab'.)")));
}

// Fast DDS 3 announces its exceptions so.
TEST_F(Command, DescribesAnExceptionWhoseTypeHasABase) {
  const auto type = [](const char* name) {
    return DynamicType::parse(R"(
      struct Error { string why; };
      struct Stuck : Error { long angle; };
      struct Nothing {};
      @mutable struct Result { @optional Nothing result; @optional Stuck stuck_ex; };
      @mutable struct Door_Request { @optional Nothing open; };
      @mutable struct Door_Reply { @optional Result open; };)",
                              TypeForm::idl, name);
  };
  const dds::rpc::Replier<DynamicData, DynamicData> door{type("Door_Request"), type("Door_Reply"),
                                                         dds::rpc::ReplierParams{}.service_name("door")};
  const std::string printed = run({"describe", "door", "--print-idl"}).substr(3);
  EXPECT_EQ(DynamicType::parse(printed, TypeForm::idl, "Stuck"), type("Stuck")) << printed;
}

TEST_F(Command, ListsAndCallsBothFormsOfRos2) {
  const Process cyclone{{CYCLONE_ROS2_PEER, "server", "/one/add"}};
  const Process fast_dds{{FASTDDS_ROS2_PEER, "server", "/two/add"}};
  for (const char* name : {"/one/add", "/two/add"})
    EXPECT_EQ(run({"call", name, R"({"a": 2, "b": 3})", "--idl",
                   project + "/examples/ros2/example_interfaces/srv/AddTwoInts.srv"}),
              "0: {\"sum\": 5}\n");
  EXPECT_THAT(run({"list", "--wait", "1.5"}), AllOf(HasSubstr("AddTwoInts  ros2     Cyclone DDS"),
                                                    HasSubstr("AddTwoInts  ros2     Fast DDS")));
}

TEST_F(Command, PingsAPong) {
  EXPECT_THAT(run({"ping", "--timeout", "0.1"}), AllOf(HasSubstr("3: "), HasSubstr("start 'wirecall pong'")));
  EXPECT_THAT(run({"ping", "--timeout", "100ms"}), AllOf(HasSubstr("2: "), HasSubstr("number of seconds")));
  Process pong{{WIRECALL_COMMAND, "pong"}};
  ASSERT_EQ(pong.read_line(), "answering as /pong");
  EXPECT_THAT(run({"ping", "-n", "10", "--size", "16,70000", "--rate", "1000", "--json"}),
              AllOf(HasSubstr(R"(0: {"size":16,"calls":10,)"), HasSubstr(R"({"size":70000,)"),
                    HasSubstr("histogram"), HasSubstr(R"("path":{"address":")")));
  EXPECT_THAT(run({"ping", "-n", "3", "--size", "3000000"}),
              testing::ContainsRegex("path to [0-9.:]+: round trip [0-9.]+ us .least [0-9.]+., "
                                     "rate [0-9.]+ Mbit/s, lost [0-9]+ of [1-9]"));
}

TEST_F(Command, EchoesShapesThatAnotherShapesReads) {
  const Process publisher{{WIRECALL_SHAPES, "-P", "-t", "Square", "-c", "RED", "-s", "3", "-p", "left"}};
  EXPECT_THAT(run({"echo", "Square", "-n", "2"}),
              testing::MatchesRegex(R"(0: (\{"color": "RED"[^}]*\}.){2})"));
  EXPECT_THAT(run({"list", "topics", "--wait", "1.5"}), HasSubstr("Square  ShapeType  1        0"));
  Process subscriber{{WIRECALL_SHAPES, "-S", "-t", "Square", "-s", "1", "-p", "l*", "--cft", "x >= 100"}};
  std::string line;
  while (line.find('[') == std::string::npos) line = subscriber.read_line().value();
  EXPECT_THAT(line, testing::MatchesRegex(R"(Square     RED        [12][0-9]{2} [0-9]{3} \[20\])"));
  for (const Words& refused : {Words{"--coherent"}, Words{"--ordered"}, Words{"--access-scope", "t"}}) {
    Words words{WIRECALL_SHAPES, "-S", "-t", "Square"};
    words.insert(words.end(), refused.begin(), refused.end());
    EXPECT_THAT(Process{words}.finish().output, HasSubstr("not supported"));
  }
}

TEST_F(Command, WhyFindsNothingOrTheAbsenceOrTheDomain) {
  EXPECT_THAT(run({"why", "robot::RobotControl", "--wait", "0.2"}),
              AllOf(HasSubstr("1: "), HasSubstr("absent: ")));
  const robot::RobotControlSupport::Service service{
      robot, dds::rpc::ServiceParams{}.domain_participant(DomainParticipant{{.domain = 7}})};
  EXPECT_THAT(run({"why", "robot::RobotControl"}), HasSubstr("domain: the service is in domain 7, not 0"));
  EXPECT_THAT(run({"why", "robot::RobotControl", "-d", "7"}),
              AllOf(HasSubstr("0: "), HasSubstr("nothing keeps")));
}

TEST_F(Command, WhyNamesAServiceThatIsStopped) {
  const Registration published = Directory{{.builtins = Builtins::all}}.publish("arm", gripper);
  EXPECT_EQ(run({"call", "arm#builtin", "stop"}), "0: null\n");
  EXPECT_THAT(run({"why", "arm"}), AllOf(HasSubstr("1: "), HasSubstr("stopped: ")));
}

TEST_F(Command, WhyNamesAServerThatIsNotRun) {
  dds::rpc::Server server;
  const robot::RobotControlSupport::Service service{robot, server};
  EXPECT_THAT(run({"why", "robot::RobotControl"}),
              testing::ContainsRegex("^1: .*unserved: .*never been run"));
  {
    const std::jthread runner{[&] { server.run(); }};
    EXPECT_THAT(run({"why", "robot::RobotControl"}), testing::StartsWith("0: "));
    server.stop();
  }
  EXPECT_THAT(run({"why", "robot_RobotControl_Service_Request", "--wait", "4"}),
              testing::ContainsRegex("^1: .*unserved: .*Server::run has returned"));
}

TEST_F(Command, WhyNamesAServiceThatIsPausedOrDrainingAndHasNoBuiltinMethods) {
  robot::RobotControlSupport::Service service{robot};
  service.pause();
  EXPECT_THAT(run({"why", "robot::RobotControl"}), testing::ContainsRegex("^1: .*stopped: .*resume"));
  EXPECT_TRUE(service.drain_async(1min).get());
  EXPECT_THAT(run({"why", "robot::RobotControl"}), testing::ContainsRegex("^1: .*draining: "));
}

TEST_F(Command, WhyAndListWarnOfTwoServicesWithOneInstanceName) {
  const auto start = [&](const char* name) {
    return robot::RobotControlSupport::Service{
        robot, dds::rpc::ServiceParams{}
                   .domain_participant(DomainParticipant{{.log_level = LogLevel::off}})
                   .instance_name(name)};
  };
  const std::array services{start("left"), start("left"), start("right")};
  EXPECT_THAT(run({"why", "robot::RobotControl"}), testing::ContainsRegex("^1: .*instance: .*name 'left'"));
  EXPECT_THAT(run({"list", "--wait", "1.5"}),
              AllOf(testing::ContainsRegex("^0: .*warning: .*name 'left'"), Not(HasSubstr("'right'"))));
  EXPECT_THAT(run({"list", "--wait", "1.5", "--json"}),
              testing::ContainsRegex(R"("duplicate":true.*"duplicate":true.*"right".*"duplicate":false)"));
}

TEST_F(Command, WhyKnowsATopicThatHasOnlyOneEndOrBoth) {
  const DomainParticipant participant;
  const DataReader<Blob> lonely{participant, "lonely"};
  EXPECT_THAT(run({"why", "lonely"}),
              AllOf(HasSubstr("1: topic lonely in domain 0: 0 writer(s), 1 reader(s)\nwriter: "),
                    Not(HasSubstr("absent"))));
  const DataWriter<Blob> writer{participant, "rt/chatter"};
  EXPECT_THAT(run({"why", "/chatter"}),
              HasSubstr("0: topic rt/chatter in domain 0: 1 writer(s), 0 reader(s)"));
  const DataReader<Blob> reader{participant, "rt/chatter"};
  EXPECT_EQ(
      run({"why", "rt/chatter", "--json"}),
      R"(0: {"domain":0,"services":0,"clients":0,"causes":[],"topic":"rt/chatter","writers":1,"readers":1})"
      "\n");
}

TEST_F(Command, WhyNamesWhatKeepsTheEndsOfATopicApart) {
  const DomainParticipant participant{{.log_level = LogLevel::off}};
  const DataWriter<Blob> writer{participant, "odd", {.reliability = Reliability::best_effort}};
  const DataReader<Blob> demanding{participant, "odd"};
  const DataReader<Reading> mistyped{participant, "odd", {.reliability = Reliability::best_effort}};
  const DataReader<Blob> partitioned{{participant, {{"elsewhere"}}}, "odd"};
  EXPECT_THAT(run({"why", "odd"}),
              AllOf(HasSubstr("1: "), testing::ContainsRegex("qos: [^\n]*RELIABILITY"),
                    testing::ContainsRegex("qos: [^\n]*PARTITION"), HasSubstr("\ntype: ")));
  EXPECT_THAT(run({"why", "odd", "-d", "7"}), HasSubstr("domain: a writer is in domain 0, not 7"));
}

TEST_F(Command, WhyKnowsTheTopicsOfAnotherStack) {
  const Process server{{CYCLONE_PEER, "basic-server", "Echo"}};
  const Process client{{CYCLONE_ROS2_PEER, "client", "/add", "1"}};
  EXPECT_THAT(run({"why", "Echo_Reply"}), HasSubstr("0: Echo_Reply in domain 0: 1 service(s)"));
  EXPECT_THAT(run({"why", "rq/addRequest"}),
              HasSubstr("1: rq/addRequest in domain 0: 0 service(s), 1 client(s)\nabsent: "));
  const Process publisher{{CYCLONE_PEER, "publish", "readings", "best-effort", "1"}};
  const DataReader<Reading> reader{DomainParticipant{{.log_level = LogLevel::off}}, "readings"};
  EXPECT_THAT(run({"why", "readings"}),
              testing::ContainsRegex("^1: topic readings .* 1 writer.s., 1 reader.s.\nqos: .*RELIABILITY"));
}

TEST_F(Command, WhyFindsAClientOfTheSameTypeOnAnotherTopic) {
  const robot::RobotControlSupport::Service service{robot};
  const robot::RobotControlSupport::Client misnamed{dds::rpc::ClientParams{}.service_name("left")};
  const auto type = [](const char* name) {
    return DynamicType::load(robot_idl, name, {.mapping = Mapping::fastdds});
  };
  const dds::rpc::Requester<DynamicData, DynamicData> other_mapping{
      type("robot::RobotControl_Request"), type("robot::RobotControl_Reply"),
      dds::rpc::RequesterParams{}.mapping(Mapping::fastdds).service_name("RobotControl_Service")};
  EXPECT_THAT(run({"why", "robot::RobotControl"}),
              AllOf(HasSubstr("1: "), testing::ContainsRegex("name: [^\n]* calls /robot_RobotControl_left"),
                    testing::ContainsRegex("mapping: [^\n]*'fastdds' and the service 'enhanced'")));
}

TEST_F(Command, WhyNamesQosTypeAndMapping) {
  const auto params =
      dds::rpc::ServiceParams{}.domain_participant(DomainParticipant{{.log_level = LogLevel::off}});
  const robot::RobotControlSupport::Service service{robot, params};
  const DomainParticipant participant{{.log_level = LogLevel::off}};
  const robot::RobotControlSupport::Client partitioned{
      dds::rpc::ClientParams{}.publisher({participant, {{"elsewhere"}}})};
  const Process basic{{"env", "WIRECALL_LOG=off", BASIC_ROBOT_CLIENT}};
  const auto other = [](const char* name) {
    return DynamicType::parse("module robot { interface RobotControl { float setSpeed(string speed); }; };",
                              TypeForm::idl, name);
  };
  const dds::rpc::Requester<DynamicData, DynamicData> mistyped{
      other("robot::RobotControl_Request"), other("robot::RobotControl_Reply"),
      dds::rpc::RequesterParams{}.domain_participant(participant).service_name("robot_RobotControl_Service")};
  EXPECT_THAT(
      run({"why", "robot::RobotControl"}),
      AllOf(HasSubstr("1: "), testing::ContainsRegex("qos: [^\n]*PARTITION"),
            testing::ContainsRegex("type: [^\n]*speed"), testing::ContainsRegex("mapping: [^\n]*basic")));
}

TEST_F(Command, WhyNamesAnInterfaceLeftOutAndOneWayReachability) {
  const support::TestHost near;
  const support::TestHost far;
  near.connect(far, "cable", "192.0.2.1/24", "192.0.2.2/24");
  std::optional<Process> pong;
  far.inside([&] { pong.emplace(Words{WIRECALL_COMMAND, "pong"}); });
  ASSERT_TRUE(pong->read_line());
  near.inside([] {
    EXPECT_THAT(run({"why", "pong", "--wait", "0.2"}, "WIRECALL_INTERFACES=lo"),
                testing::ContainsRegex("interface: .* leaves out cable"));
  });
  far.drop("iifname cable");
  near.inside([] { EXPECT_THAT(run({"why", "pong"}), testing::ContainsRegex("reachability: .*192.0.2.2")); });
}

}  // namespace
}  // namespace wirecall::test
