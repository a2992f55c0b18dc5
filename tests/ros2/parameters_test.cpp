// The properties of an object as the parameters of a node.

#include <gmock/gmock.h>

#include <wirecall/ros2/parameters.hpp>

#include "common/simulation.hpp"
#include "parameter_messages.hpp"
#include "tour/srv/Plan.hpp"

namespace wirecall::test {
namespace {

using namespace detail::ros2;
using testing::ElementsAre;
using testing::HasSubstr;

struct Rover {
  std::uint8_t gear = 1;
  float speed = 0.5;
  const std::string serial = "r2";
  geo::msg::Point home;
  std::vector<std::int16_t> ticks{1, 2};
  std::optional<bool> lights;
  std::map<std::string, std::int32_t> names{{"a", 1}};

  void reflect(Reflector& r) {
    r.property("gear", gear).doc("From 1 on.");
    r.property(
        "speed", [this] { return speed; },
        [this](float value) { speed = value < 10 ? value : throw std::range_error{"too fast"}; });
    r.property("serial", serial);
    r.property("home", home);
    r.property("ticks", ticks);
    r.property("lights", lights);
    r.property("names", names);
  }
};

ParameterValue integer(std::int64_t value) { return {.type = 2, .integer_value = value}; }
ParameterValue text(std::string value) { return {.type = 4, .string_value = std::move(value)}; }

class Ros2Params : public testing::Test {
 protected:
  template <class Reply, class Request>
  Reply ask(const std::string& service, const Request& request) {
    dds::rpc::Requester<Request, Reply> requester{dds::rpc::RequesterParams{}
                                                      .domain_participant(tool.participant())
                                                      .service_name("/lab/rover/" + service)};
    return requester.send_request_async(request).get().data();
  }

  SetResult set(const std::string& name, const ParameterValue& value) {
    return ask<SetReply>("set_parameters", SetRequest{{{name, value}}}).results.at(0);
  }

  Simulation net;
  Rover rover;
  const Ros2Parameters parameters{Ros2Node{net.add(), "/lab/rover"}, rover};
  const Ros2Node tool{net.add(), "/tool"};
};

TEST_F(Ros2Params, AreListedWithTheMembersOfStructs) {
  const ListResult all = ask<ListReply>("list_parameters", ListRequest{}).result;
  EXPECT_THAT(all.names,
              ElementsAre("gear", "home.x", "home.y", "lights", "names", "serial", "speed", "ticks"));
  EXPECT_THAT(all.prefixes, ElementsAre("home"));
  EXPECT_THAT(ask<ListReply>("list_parameters", ListRequest{{"home", "gea"}, 1}).result.names,
              ElementsAre("home.x", "home.y"));
  EXPECT_EQ(ask<ListReply>("list_parameters", ListRequest{{}, 1}).result.names.size(), 6U);
}

TEST_F(Ros2Params, AreReadAndDescribed) {
  const std::vector<std::string> names{"gear", "home.y", "serial", "ticks", "lights", "names", "unheard"};
  EXPECT_THAT(ask<TypesReply>("get_parameter_types", TypesRequest{names}).types,
              ElementsAre(2, 3, 4, 7, 0, 4, 0));
  const std::vector<ParameterValue> values = ask<GetReply>("get_parameters", GetRequest{names}).values;
  EXPECT_EQ(values.at(0).integer_value, 1);
  EXPECT_EQ(values.at(1).double_value, 2.5);
  EXPECT_EQ(values.at(2).string_value, "r2");
  EXPECT_THAT(values.at(3).integer_array_value, ElementsAre(1, 2));
  EXPECT_EQ(values.at(5).string_value, R"({"a": 1})");
  const std::vector<Descriptor> described =
      ask<DescribeReply>("describe_parameters", DescribeRequest{names}).descriptors;
  EXPECT_EQ(described.at(0).description, "From 1 on.");
  EXPECT_TRUE(!described.at(0).read_only && described.at(2).read_only);
}

TEST_F(Ros2Params, AreSetAndTheChangeIsPublished) {
  auto events = tool.subscriber<ParameterEvent>("/parameter_events");
  ASSERT_TRUE(events.wait_for_matches(1, 1s));
  for (const auto& [name, value] :
       std::vector<NamedValue>{{"home.x", integer(4)},
                               {"lights", {1, true}},
                               {"names", text(R"({"b": 2})")},
                               {"ticks", {.type = 7, .integer_array_value = {7}}}})
    EXPECT_EQ(set(name, value).reason, "");
  EXPECT_EQ(rover.home, (geo::msg::Point{4, 2.5}));
  EXPECT_EQ(rover.lights, true);
  EXPECT_EQ(rover.names.at("b"), 2);
  EXPECT_THAT(rover.ticks, ElementsAre(7));
  EXPECT_TRUE(set("lights", {}).successful && !rover.lights);
  const ParameterEvent first = events.take()[0].data();
  EXPECT_EQ(first.node, "/lab/rover");
  EXPECT_EQ(first.changed_parameters.at(0).value.double_value, 4);
}

TEST_F(Ros2Params, ARefusalSaysWhyAndChangesNothing) {
  EXPECT_THAT(set("gear", integer(256)).reason, HasSubstr("'gear' was not set"));
  EXPECT_THAT(set("gear", text("2")).reason, HasSubstr("it takes an integer, and a string was given"));
  EXPECT_THAT(set("gear", {99}).reason, HasSubstr("an unknown type"));
  EXPECT_THAT(set("speed", {.type = 3, .double_value = -1e300}).reason, HasSubstr("a float cannot hold"));
  EXPECT_THAT(set("serial", text("x")).reason, HasSubstr("read-only"));
  EXPECT_THAT(set("unheard", integer(1)).reason, HasSubstr("no such parameter"));
  const SetAtomicallyRequest both{{{"gear", integer(2)}, {"speed", integer(11)}}};
  const SetResult result = ask<SetAtomicallyReply>("set_parameters_atomically", both).result;
  EXPECT_FALSE(result.successful);
  EXPECT_EQ(result.reason, "'speed' was not set: too fast");
  EXPECT_EQ(rover.gear, 1);
}

}  // namespace
}  // namespace wirecall::test
