// `wirecall --ros`, with this folder as the prefix that ROS 2 is installed in.

#include <gmock/gmock.h>

#include <wirecall/ros2.hpp>

#include "common/main.hpp"
#include "process.hpp"
#include "tour/msg/Sign.hpp"
#include "tour/srv/Go.hpp"
#include "tour/srv/Plan.hpp"

namespace wirecall::test {
namespace {

using testing::HasSubstr;

template <class Request, class Reply>
struct Answerer : dds::rpc::SimpleReplierListener<Request, Reply> {
  Reply process_request(const dds::Sample<Request>& request, const dds::SampleIdentity& /*id*/) override {
    Reply reply;
    if constexpr (requires { reply.reached; }) {
      reply.reached = request.data().goal;
      reply.reached.point.x += request.data().speed;
    }
    return reply;
  }
};

class Ros2Command : public testing::Test {
 protected:
  /// Its exit status, a colon, and all that it printed.
  static std::string run(std::vector<std::string> words,
                         const std::string& prefixes = "/nowhere:" AMENT_PREFIX) {
    words.insert(words.begin(), {"sh", "-c", R"(ROS_DOMAIN_ID=9 AMENT_PREFIX_PATH=$0 exec "$@" 2>&1)",
                                 prefixes, WIRECALL_COMMAND});
    const support::Process::Result result = support::Process{words}.finish();
    return std::to_string(result.status) + ": " + result.output;
  }

  template <class Request, class Reply>
  auto serve(Answerer<Request, Reply>& answerer) const {
    return node.replier<Request, Reply>(name, dds::rpc::ReplierParams{}.simple_replier_listener(&answerer));
  }

  const std::string name = unique_name("/tour");
  const Ros2Node node{DomainParticipant{{.domain = 9}}, "/guide"};
};

TEST_F(Ros2Command, CallsWithInstalledTypesAndFillsInDefaults) {
  Answerer<tour::srv::Plan_Request, tour::srv::Plan_Response> answerer;
  const auto replier = serve(answerer);
  EXPECT_EQ(run({"call", "--ros", name, R"({"goal": {"point": {"x": 1}}})"}),
            "0: {\"reached\": {\"name\": \"home\", \"point\": {\"x\": 4, \"y\": 2.5}, \"mark\": {}}}\n");
  EXPECT_THAT(run({"call", "--ros", name, R"({"sped": 1})"}),
              HasSubstr("2: wirecall: the value: there is no 'sped'"));
  EXPECT_THAT(run({"call", "--ros", name}, ""), HasSubstr("AMENT_PREFIX_PATH"));
  EXPECT_THAT(run({"call", name, "--timeout", "0.2"}),
              testing::AllOf(HasSubstr("in domain 0"), HasSubstr("only with --ros")));
}

TEST_F(Ros2Command, NeverShowsTheFillerOfAnEmptyMessage) {
  Answerer<tour::srv::Go_Request, tour::srv::Go_Response> answerer;
  const auto replier = serve(answerer);
  EXPECT_EQ(run({"call", "--ros", name}), "0: {}\n");
  EXPECT_THAT(run({"describe", "--ros", name}),
              testing::AllOf(HasSubstr("0: "), testing::Not(HasSubstr("structure_needs"))));
}

TEST_F(Ros2Command, EchoesATopicByItsNameInRos2) {
  auto publisher = node.publisher<tour::msg::Sign>(name, Ros2Qos{.durability = Durability::transient_local});
  publisher.write({u"Straße"});
  EXPECT_EQ(run({"echo", "--ros", name, "-n", "1"}), "0: {\"text\": \"Straße\", \"words\": [\"é\"]}\n");
}

}  // namespace
}  // namespace wirecall::test
