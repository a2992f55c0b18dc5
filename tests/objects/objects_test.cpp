#include <semaphore>

#include <gmock/gmock.h>

#include "common/main.hpp"
#include "common/simulation.hpp"
#include "dds/expect.hpp"
#include "things.hpp"

namespace wirecall::test {
namespace {

using dds::rpc::RemoteInvalidArgumentError;
using dds::rpc::RemoteUnknownExceptionError;
using dds::rpc::RemoteUnknownOperationError;
using dds::rpc::RemoteUnsupportedError;
using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;

#define EXPECT_FAILURE(Class, text, ...) \
  EXPECT_TRUE(fails_with<Class>(text, [&] { static_cast<void>((__VA_ARGS__).get()); }))

class Objects : public testing::Test {
 protected:
  std::vector<std::string> names_with(std::string_view interface) const {
    const std::vector<ServiceInfo> services = here.services(interface);
    std::vector<std::string> names(services.size());
    std::ranges::transform(services, names.begin(), &ServiceInfo::name);
    return names;
  }

  Simulation net;
  const SimParticipant near = net.add();
  const SimParticipant far = net.add();
  const Directory here{{.participant = near, .timeout = 2s}};
  const Directory there{{.participant = far, .builtins = Builtins::all}};
  Gripper gripper;
  Robot robot;
};

TEST_F(Objects, MembersStaticFunctionsAndLambdasAreCalledAndInherited) {
  const Registration published = there.publish("arm", gripper);
  EXPECT_EQ(here.call<std::string>("arm", "kind").get(), "gripper");
  EXPECT_EQ(here.call<std::int32_t>("/arm", "twice", 21).get(), 42);
  EXPECT_TRUE(here.call<bool>("arm", "grip", true).get());
  EXPECT_EQ(here.call<Point>("arm", "move", Point{3, 4}).get(), (Point{3, 4}));
  EXPECT_EQ(there.call<std::int32_t>("arm", "twice", 1).get(), 2) << "from its own participant";
}

TEST_F(Objects, ValuesTravelByReferenceAndSmartPointer) {
  Reflecting object{[](Reflector& r) {
    r.method("add", [](std::unique_ptr<Point> a, const std::shared_ptr<const Point>& b) {
      return std::make_shared<Point>(Point{a->x + b->x, 0});
    });
    r.method("size", [](std::vector<std::string>& texts, std::string_view more, std::optional<double> extra) {
      return static_cast<double>(texts.size() + more.size()) + extra.value_or(0);
    });
    r.method("grow",
             [](std::string& text, std::int32_t& size) {
               size = static_cast<std::int32_t>((text += "!").size());
               return true;
             })
        .inout("text")
        .out("size");
    r.method("first",
             [](Point& result, std::int32_t& other) {
               result.x = 1;
               other = 2;
             })
        .result()
        .out("other");
    r.method("null", [] { return std::unique_ptr<Point>{}; });
  }};
  const Registration published = there.publish("o", object);
  EXPECT_EQ(here.call<std::unique_ptr<Point>>("o", "add", Point{1, 0}, std::make_shared<Point>(Point{2, 0}))
                .get()
                ->x,
            3);
  EXPECT_EQ(here.call<double>("o", "size", std::vector<std::string>{"a"}, "bc", std::optional{0.5}).get(),
            3.5);
  const auto [text, size, done] =
      here.call<std::tuple<std::string, std::int32_t, bool>>("o", "grow", "hi").get();
  EXPECT_EQ(std::tuple(text, size, done), std::tuple("hi!", 3, true));
  EXPECT_EQ((here.call<std::tuple<std::int32_t, Point>>("o", "first").get()), std::tuple(2, Point{1, 0}));
  EXPECT_FAILURE(RemoteUnknownExceptionError, "null pointer", here.call<Point>("o", "null"));
  EXPECT_ERROR(InvalidArgumentError, "null pointer",
               here.call<Point>("o", "add", Point{}, std::shared_ptr<Point>{}));
}

TEST_F(Objects, AWrongCallShowsTheRightOneAndRunsNothing) {
  const Registration published = there.publish("arm", gripper);
  EXPECT_FAILURE(RemoteUnknownOperationError, "long twice(in long arg1)", here.call("arm", "thrice"));
  const char* const expected = "void move(in Point by, out Point reached)";
  EXPECT_FAILURE(RemoteInvalidArgumentError, expected, here.call<Point>("arm", "move", 1.0, 2.0));
  EXPECT_FAILURE(RemoteInvalidArgumentError, expected, here.call<Point>("arm", "move"));
  EXPECT_FAILURE(RemoteInvalidArgumentError, expected, here.call("arm", "move", Point{}));
  EXPECT_FAILURE(RemoteInvalidArgumentError, "sends (float)", here.call<std::int32_t>("arm", "twice", 1.0F));
  EXPECT_FAILURE(RemoteInvalidArgumentError, "expects (float)", here.call<float>("arm", "twice", 1));
  EXPECT_EQ(far.counters().requests.handled, 0U);
}

TEST_F(Objects, AFutureWaitsForATimeAndTellsOfFailure) {
  auto early = here.call<std::int32_t>("arm", "twice", 2);
  EXPECT_EQ(early.wait_for(1s), std::future_status::timeout);
  const Registration published = there.publish("arm", gripper);
  EXPECT_FALSE(early.has_exception());
  EXPECT_EQ(early.get(), 4);
  auto failing = here.call("arm", "fail", "no reach");
  EXPECT_TRUE(failing.has_exception());
  EXPECT_FAILURE(RemoteUnknownExceptionError, "no reach", failing);
  EXPECT_EQ(far.counters().requests.failed, 1U);
  EXPECT_EQ(lines_with(net.log, "the method 'fail' threw: 'no reach'"), 1);
  EXPECT_FAILURE(dds::core::TimeoutError, "nobody_Request",
                 here.with({.timeout = 100ms}).call("nobody", "twice"));
}

TEST_F(Objects, ARegisteredExceptionKeepsItsType) {
  const Registration published = there.publish("arm", gripper);
  there.register_exception<std::logic_error>("LogicError");
  EXPECT_FAILURE(RemoteUnknownExceptionError, "not registered here", here.call("arm", "fail", "a"));
  for (const Directory& directory : {here, there})
    directory.register_exception<std::out_of_range>("OutOfRange");
  EXPECT_FAILURE(std::out_of_range, "no reach", here.call("arm", "fail", "no reach"));
  EXPECT_ERROR(PreconditionNotMetError, "one name", here.register_exception<std::range_error>("outofrange"));
}

TEST_F(Objects, SeveralShareANameUntilTheirHandlesEnd) {
  Registration first = there.publish("both", gripper);
  Registration second = there.publish("both", robot);
  Arm clashing;
  EXPECT_ERROR(PreconditionNotMetError, "the method 'kind' twice", there.publish("both", clashing));
  EXPECT_EQ(here.call<float>("both", "setSpeed", 1.0F).get(), 1);
  EXPECT_EQ(here.call<std::int32_t>("both", "twice", 1).get(), 2);
  first.reset();
  net.run_for(1s);
  EXPECT_FAILURE(RemoteUnknownOperationError, "no method", here.call<std::int32_t>("both", "twice", 1));
  EXPECT_EQ(here.call<float>("both", "getSpeed").get(), 1);
  EXPECT_THAT(here.services().at(0).interfaces, ElementsAre("robot::RobotControl"));
  second.reset();
  net.run_for(1s);
  EXPECT_FALSE(here.exists("both") || here.exists("both#builtin"));
}

TEST_F(Objects, NamesAreResolvedInANamespaceAndThroughAliases) {
  const Directory directory{
      {.participant = far, .name_space = "/robot/left", .aliases = {{"hand", "../gripper"}}}};
  EXPECT_EQ(directory.resolve("arm"), "/robot/left/arm");
  EXPECT_EQ(directory.resolve("../right/./arm"), "/robot/right/arm");
  EXPECT_EQ(directory.resolve("hand#builtin"), "/robot/gripper#builtin");
  EXPECT_ERROR(InvalidArgumentError, "above the root", directory.resolve("../../../x"));
  EXPECT_ERROR(InvalidArgumentError, "no name", directory.resolve(""));
  EXPECT_ERROR(InvalidArgumentError, "built-in", directory.publish("x#builtin", gripper));
  Reflecting odd{[](Reflector& r) { r.method("two words", [] {}); }};
  EXPECT_ERROR(InvalidArgumentError, "no name for a method", directory.publish("odd", odd));
  const Registration published = directory.publish("hand", gripper);
  EXPECT_EQ(here.call<std::string>("/robot/gripper#builtin", "resolve_name", "hand").get(), "/robot/gripper");
}

TEST_F(Objects, AGeneratedClientCallsAPublishedObject) {
  there.register_exception<robot::TooFast>();
  const Registration published = there.publish("left", robot);
  robot::RobotControlSupport::Client client{dds::rpc::ClientParams{}.domain_participant(near).service_name(
      here.wait_for_interface("robot::RobotControl", 1s).value_or("nobody"))};
  client.command(robot::Command::STOP_COMMAND);
  EXPECT_EQ(robot.last, robot::Command::STOP_COMMAND);
  EXPECT_EQ(client.setSpeed(3), 3);
  EXPECT_THROW(client.setSpeed(11), robot::TooFast);
  robot::Status status;
  client.getStatus(status);
  robot::RobotControlSupport::Client by_alias{
      dds::rpc::ClientParams{}.domain_participant(near).service_name("left")};
  EXPECT_EQ(by_alias.getSpeed(), 3);
  EXPECT_EQ(status.msg, "fine");
}

TEST_F(Objects, AGeneratedServiceIsFoundAndCalledByName) {
  const robot::RobotControlSupport::Service service{robot, dds::rpc::ServiceParams{}.domain_participant(far)};
  const Registration builtins = there.publish_builtins(service);
  here.register_exception<robot::TooFast>();
  EXPECT_EQ(here.wait_for_interface("robot::RobotControl", 1s), "/robot_RobotControl_Service");
  EXPECT_EQ(here.call<float>("robot::RobotControl", "setSpeed", 3.0F).get(), 3);
  EXPECT_THROW(here.call<float>("robot::RobotControl", "setSpeed", 11.0F).get(), robot::TooFast);
  EXPECT_EQ(here.call<robot::Status>("robot::RobotControl", "getStatus").get().msg, "fine");
  const auto description = here.call<builtin::Description>("robot::RobotControl#builtin", "describe").get();
  EXPECT_EQ(description.operations.at(1).signature, "float setSpeed(in float speed) raises (robot::TooFast)");
}

TEST_F(Objects, TheDirectoryWaitsListsAndTells) {
  std::vector<std::string> events;
  Registration watch = here.watch("IArm", [&](const ServiceInfo& service, bool is_there) {
    events.push_back((is_there ? "+" : "-") + service.name);
  });
  EXPECT_FALSE(here.wait_for_service("left", 1s));
  EXPECT_EQ(here.wait_for_interface("IArm", 1s), std::nullopt);
  Arm arm;
  Registration left = there.publish("left", arm);
  EXPECT_TRUE(here.wait_for_service("left", 1s));
  const Registration right = there.publish("right", gripper);
  EXPECT_EQ(here.wait_for_interface("IGripper", 1s), "/right");
  EXPECT_THAT(names_with("IArm"), ElementsAre("/left", "/right"));
  EXPECT_THAT(names_with({}), ElementsAre("/left", "/right"));
  net.run_for(1s);
  left.reset();
  net.run_for(1s);
  watch.reset();
  left = there.publish("late", arm);
  net.run_for(1s);
  EXPECT_THAT(events, ElementsAre("+/left", "+/right", "-/left"));
}

TEST_F(Objects, BuiltinMethodsDescribeStopAndStart) {
  const Registration published = there.publish("arm", gripper);
  const builtin::Operation move =
      here.call<builtin::Description>("arm#builtin", "describe").get().operations.at(2);
  EXPECT_EQ(move.doc, "Moves it.");
  EXPECT_EQ(move.parameter_docs.at("by"), "In metres.");
  EXPECT_EQ(move.sample, R"({"by": {"x": 1, "y": 2}})");
  EXPECT_THAT(here.call<builtin::Topics>("arm#builtin", "topics").get().read, Contains("arm_Request"));

  here.call("arm#builtin", "stop").get();
  auto held = here.call<std::int32_t>("arm", "twice", 1);
  EXPECT_EQ(held.wait_for(1s), std::future_status::timeout);
  EXPECT_FALSE(here.call<bool>("arm#builtin", "is_running").get());
  here.call("arm#builtin", "start").get();
  EXPECT_EQ(held.get(), 2);
  EXPECT_EQ(here.call<builtin::Status>("arm#builtin", "status").get().counters.at("requests.handled"), 7U);
}

TEST_F(Objects, PropertiesAreReadAndWrittenAsTextAndJson) {
  const Registration published = there.publish("arm", gripper);
  const std::string name = "arm#builtin";
  here.call(name, "set_property", "label", "two \"2\"").get();
  here.call(name, "set_property_json", "at", R"({"x": 1.5, "y": 2})").get();
  EXPECT_EQ(gripper.at, (Point{1.5, 2}));
  EXPECT_EQ(here.call<std::string>(name, "get_property", "label").get(), "two \"2\"");
  EXPECT_EQ(here.call<std::string>(name, "get_property_json", "label").get(), R"("two \"2\"")");
  const auto all = here.call<std::vector<builtin::Property>>(name, "properties").get();
  EXPECT_EQ(std::tie(all.at(0).type, all.at(0).doc, all.at(2).value, all.at(2).is_writable),
            std::tuple("Point", "Where it is.", "6", false));
  EXPECT_FAILURE(RemoteUnsupportedError, "read-only", here.call(name, "set_property", "joints", "7"));
  EXPECT_FAILURE(RemoteInvalidArgumentError, "'y'", here.call(name, "set_property", "at", R"({"x": 1})"));
  EXPECT_FAILURE(RemoteInvalidArgumentError, "no property",
                 here.call<std::string>(name, "get_property", "colour"));
}

TEST_F(Objects, BuiltinMethodsChangeNothingUnlessAllowedAndCanBeLeftOut) {
  const Registration guarded = here.publish("guarded", gripper);
  EXPECT_FAILURE(RemoteUnsupportedError, "Builtins::all", there.call("guarded#builtin", "stop"));
  EXPECT_FAILURE(RemoteUnsupportedError, "Builtins::all",
                 there.call("guarded#builtin", "set_property", "label", "x"));
  const Registration bare =
      Directory{{.participant = near, .builtins = Builtins::none}}.publish("bare", gripper);
  EXPECT_TRUE(there.wait_for_service("bare", 1s));
  EXPECT_FALSE(there.wait_for_service("bare#builtin", 1s));
}

TEST(ObjectThreads, AnExceptionPassesThroughNestedCalls) {
  const Directory directory{
      {.name_space = unique_name("nested"), .server = dds::rpc::Server{dds::rpc::ServerParams{}.pool(2)}}};
  directory.register_exception<robot::TooFast>();
  directory.register_exception<std::out_of_range>("OutOfRange");
  Robot robot;
  Reflecting relay{[&](Reflector& r) {
    r.method("race", [&] { directory.call<float>("robot", "setSpeed", 99.0F).get(); });
  }};
  const std::array published{directory.publish("robot", robot), directory.publish("relay", relay)};
  EXPECT_THROW(directory.call("relay", "race").get(), robot::TooFast);
}

TEST(ObjectThreads, UnpublishingWaitsForARunningMethod) {
  const Directory directory{{.name_space = unique_name("slow")}};
  std::binary_semaphore begun{0};
  std::atomic<bool> has_ended = false;
  Arm arm;
  Reflecting slow{[&](Reflector& r) {
    r.method("work", [&] {
      begun.release();
      // Until its unpublishing has been announced.
      while (!directory.services("ISlow").empty()) std::this_thread::yield();
      has_ended = true;
    });
    r.interface("ISlow");
  }};
  const Registration other = directory.publish("both", arm);
  Registration published = directory.publish("both", slow);
  auto call = directory.call("both", "work");
  begun.acquire();
  published.reset();
  EXPECT_TRUE(has_ended);
  EXPECT_FALSE(call.has_exception());
}

}  // namespace
}  // namespace wirecall::test
