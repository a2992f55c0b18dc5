#include <thread>

#include <gmock/gmock.h>

#include "calculator.hpp"
#include "common/main.hpp"
#include "common/simulation.hpp"

namespace wirecall::test {
namespace {

using namespace dds::rpc;
using Client = calc::CalculatorSupport::Client;
using Service = calc::CalculatorSupport::Service;
using testing::HasSubstr;
using testing::ThrowsMessage;

constexpr bool is_basic = detail::is_basic<calc::Calculator_Request>;

struct Calculator : calc::Calculator {
  std::string label() override { return name; }
  void label(const std::string& value) override { name = is_locked ? throw calc::Locked{} : value; }
  std::int32_t calls() override { return additions; }
  std::int32_t add(std::int32_t a, std::int32_t b) override {
    ++additions;
    if (is_locked) throw calc::Locked{};
    return a + b <= 1000 ? a + b : throw calc::Overflow{1000, "add"};
  }
  std::int32_t sub(std::int32_t a, std::int32_t b) override { return a - b; }
  void scale(calc::Point& cxx_return, const calc::Point& point, double factor) override {
    cxx_return = {point.x * factor, point.y * factor};
  }
  std::int32_t divide(std::int32_t a, std::int32_t b, std::int32_t& remainder) override {
    remainder = a % b;
    return a / b;
  }
  void twice(std::vector<std::int32_t>& values) override {
    for (auto& value : values) value *= 2;
  }
  void act() override { action(); }

  std::string name;
  bool is_locked = false;
  std::atomic<std::int32_t> additions = 0;
  std::function<void()> action;
};

class Calls : public testing::Test {
 protected:
  ServiceParams here() const { return ServiceParams{}.domain_participant(host_); }
  ClientParams there() const { return ClientParams{}.domain_participant(caller_); }

  Simulation network_;
  SimParticipant host_ = network_.add();
  SimParticipant caller_ = network_.add();
  Calculator object_;
  Client client_{there()};
};

TEST_F(Calls, EveryKindOfParameterResultAndAttributeCrosses) {
  const Service service{object_, here()};
  EXPECT_EQ(client_.add(2, 3), 5);
  EXPECT_EQ(client_.sub_async(2, 3).get(), -1);

  calc::Point point;
  client_.scale(point, {1, 2}, 3);
  EXPECT_EQ(point, (calc::Point{3, 6}));
  EXPECT_EQ(client_.scale(point, 2), (calc::Point{6, 12}));

  std::int32_t remainder = 0;
  EXPECT_EQ(client_.divide(7, 2, remainder), 3);
  EXPECT_EQ(remainder, 1);
  EXPECT_EQ(client_.divide_async(9, 5).get(), (calc::Calculator_divide_Out{.remainder = 4, .return_ = 1}));

  std::vector<std::int32_t> values{1, 2};
  client_.twice(values);
  EXPECT_THAT(values, testing::ElementsAre(2, 4));

  client_.label("abacus");
  EXPECT_EQ(client_.label(), "abacus");
  EXPECT_EQ(client_.calls_async().get(), 1);
}

TEST_F(Calls, DeclaredExceptionsArriveWithTheirMembers) {
  const Service service{object_, here()};
  EXPECT_THAT([&] { client_.add(1000, 1); }, testing::Throws<calc::Overflow>(calc::Overflow{1000, "add"}));
  object_.is_locked = true;
  EXPECT_THROW(client_.add(1, 1), calc::Locked);
  EXPECT_THROW(client_.label("x"), calc::Locked);
}

TEST_F(Calls, OtherExceptionsArriveAsRemoteCodes) {
  const Service service{object_, here()};
  object_.action = [] { throw calc::Locked{}; };
  EXPECT_THROW(client_.act(), RemoteUnknownExceptionError);
  EXPECT_THAT(network_.log, testing::Contains(testing::ContainsRegex("a request for act .*calc::Locked")));
  object_.action = [] { throw RemoteUnsupportedError{}; };
  EXPECT_THROW(client_.act(), RemoteUnsupportedError);
  object_.action = [] { throw RemoteInvalidArgumentError{}; };
  EXPECT_THROW(client_.act(), RemoteInvalidArgumentError);
  object_.action = [] { throw RemoteOutOfResourcesError{}; };
  EXPECT_THROW(client_.act(), RemoteOutOfResourcesError);
}

TEST_F(Calls, ACallWithoutAServiceNamesIt) {
  EXPECT_THAT([&] { client_.add(1, 1); },
              ThrowsMessage<dds::core::TimeoutError>(HasSubstr("calc_Calculator_Service_Request")));
}

TEST_F(Calls, AClientOfABaseCallsADerivedService) {
  for (const bool base_endpoints : {false, true}) {
    Service service{object_, here().base_endpoints(base_endpoints)};
    calc::AdderSupport::Client adder{there()};
    EXPECT_EQ(adder.add(1, 2), 3);
    EXPECT_EQ(calc::NamedSupport::Client{there()}.calls(), object_.additions);
    EXPECT_EQ(adder.get_discovered_service_instances().size(), 1U);

    const Topic topic = service.get_request_datareader<calc::Calculator_Request>().topic();
    if (is_basic || base_endpoints) {
      EXPECT_TRUE(topic.aliases.empty());
      EXPECT_EQ(service.get_reply_datawriter<calc::Adder_Reply>().topic().name, "calc_Adder_Service_Reply");
    } else {
      EXPECT_THAT(topic.aliases,
                  testing::UnorderedElementsAre("calc_Named_Service_Request", "calc_Adder_Service_Request",
                                                "calc_Subtractor_Service_Request"));
      EXPECT_THROW(service.get_reply_datawriter<calc::Adder_Reply>(), dds::core::InvalidArgumentError);
    }
  }
}

TEST_F(Calls, AllOperationsOfAClientReachOneObjectOfItsOwnInterface) {
  Calculator mere_adder;
  Calculator other;
  const calc::AdderSupport::Service first{mere_adder, ServiceParams{}.domain_participant(network_.add())};
  network_.run_for(1s);
  const Service left{object_, here().instance_name("left")};
  const Service right{other, here().instance_name("right")};
  client_.wait_for_services(2);

  for (int i = 0; i < 5; ++i) client_.add(1, 1);
  EXPECT_EQ(client_.calls(), 5);
  EXPECT_EQ(object_.additions + other.additions, 5);
  EXPECT_EQ(mere_adder.additions, 0);

  client_.bind("right");
  client_.label("second");
  EXPECT_EQ(other.name, "second");
  EXPECT_EQ(object_.name, "");
}

TEST_F(Calls, RunTimeNamesWinOverAnnotationsAndThoseOverDefaults) {
  const auto topics = [](const ClientEndpoint& client) {
    const ClientParams params = client.get_client_params();
    return params.request_topic_name() + " " + params.reply_topic_name();
  };
  using Oracle = calc::OracleSupport::Client;
  EXPECT_EQ(topics(client_), "calc_Calculator_Service_Request calc_Calculator_Service_Reply");
  EXPECT_EQ(topics(Oracle{there()}), "Questions Answers");
  EXPECT_EQ(topics(Oracle{there().service_name("Delphi")}),
            "calc_Oracle_Delphi_Request calc_Oracle_Delphi_Reply");
  EXPECT_EQ(topics(Oracle{there().service_name("Delphi").request_topic_name("Q")}),
            "Q calc_Oracle_Delphi_Reply");

  const Requester<calc::Riddle, calc::Solution> pair{RequesterParams{}.domain_participant(caller_)};
  EXPECT_EQ(pair.get_requester_params().request_topic_name(), "Riddles");
  EXPECT_EQ(pair.get_requester_params().reply_topic_name(), "Service_Reply");
}

TEST_F(Calls, AnAbsoluteNameIsWholeAndStillLeavesEachBaseItsOwn) {
  const Service service{object_, here().service_name("/lab/sums")};
  EXPECT_EQ(service.get_service_params().request_topic_name(), "lab/sums_Request");
  EXPECT_EQ(Client{there().service_name("/lab/sums")}.add(1, 2), 3);
  EXPECT_EQ(calc::AdderSupport::Client{there().service_name("lab/sums")}.add(3, 4), 7);
}

TEST_F(Calls, ARequesterCallsAService) {
  const Service service{object_, here()};
  Requester<calc::Adder_Request, calc::Adder_Reply> requester{
      RequesterParams{}.domain_participant(caller_).service_name("calc_Adder_Service")};
  calc::Adder_Request request;
#ifdef MAPPING_basic
  request.data.add({20, 22});
  EXPECT_EQ(request.data._d, calc::Adder_add_Hash);
  EXPECT_EQ(requester.send_request_async(request).get().data().data.add().result().return_, 42);
#else
  request.add = {20, 22};
  EXPECT_EQ(requester.send_request_async(request).get().data().add->result->return_, 42);
  request.get_attribute_calls.emplace();
  EXPECT_EQ(requester.send_request_async(request).get().data().remoteEx, REMOTE_EX_INVALID_ARGUMENT);
#endif
}

TEST_F(Calls, AReplierServesAClient) {
  Replier<calc::Calculator_Request, calc::Calculator_Reply> replier{
      ReplierParams{}.domain_participant(host_).service_name("calc_Calculator_Service")};
  auto quotient = client_.divide_async(7, 2);
  dds::Sample<calc::Calculator_Request> request;
  ASSERT_TRUE(replier.receive_request(request, 1s));
  calc::Calculator_Reply reply;
#ifdef MAPPING_basic
  EXPECT_EQ(request.data().data.divide().a, 7);
  reply.data.divide({});
  reply.data.divide().result({1, 3});
#else
  EXPECT_EQ(request.data().divide->a, 7);
  reply.divide.emplace().result = {1, 3};
#endif
  replier.send_reply(reply, request.identity());
  EXPECT_EQ(quotient.get().return_, 3);
}

#ifdef MAPPING_basic
struct BareLabels {
  ReplyHeader header;
  std::int32_t operation = 0;
  std::int32_t outcome = 0;

  friend constexpr auto describe(Type<BareLabels>) {
    return structure("calc::Adder_Reply", member("header", &BareLabels::header),
                     member("operation", &BareLabels::operation), member("outcome", &BareLabels::outcome));
  }
};

TEST_F(Calls, OnlyAnExceptionWithoutKnownMembersMayEndAtItsLabel) {
  Replier<calc::Adder_Request, BareLabels> replier{
      ReplierParams{}.domain_participant(host_).service_name("calc_Adder_Service")};
  calc::AdderSupport::Client adder{there()};
  const auto end_with = [&](std::int32_t outcome) {
    auto sum = adder.add_async(1, 2);
    replier.send_reply({{}, calc::Adder_add_Hash, outcome}, replier.receive_requests(1s)[0].identity());
    sum.get();
  };
  EXPECT_THROW(end_with(calc::Locked_Ex_Hash), calc::Locked);
  EXPECT_THROW(end_with(12345), RemoteUnknownExceptionError);
  EXPECT_THROW(end_with(calc::Overflow_Ex_Hash), dds::core::Error);
  EXPECT_THROW(end_with(0), dds::core::Error);
}
#endif

TEST_F(Calls, AServerRunsOperationsOnlyInRun) {
  Server server{ServerParams{}.default_service_params(here().instance_name("default"))};
  const Service service{object_, server};
  EXPECT_EQ(service.get_service_params().instance_name(), "default");

  auto sum = client_.add_async(1, 2);
  EXPECT_EQ(sum.wait_for(1s), std::future_status::timeout);
  const rtps::Instant start = network_.now();
  server.run(2s);
  EXPECT_EQ(network_.now() - start, 2s);
  EXPECT_EQ(sum.get(), 3);

  object_.action = [&] { server.stop(); };
  auto stopped = client_.act_async();
  server.run();
  stopped.get();

  server.close();
  EXPECT_EQ(service.status(), CLOSED);
  EXPECT_THROW(const Service late(object_, server), dds::core::AlreadyClosedError);
}

TEST_F(Calls, AServerThatWasNeverRunSaysSoOnce) {
  const Server server;
  const Service service{object_, server, here()};
  for (int i = 0; i < 3; ++i) EXPECT_EQ(client_.add_async(1, 2).wait_for(2s), std::future_status::timeout);
  EXPECT_THAT(network_.log, testing::Contains(HasSubstr("call Server::run")).Times(1));
}

TEST_F(Calls, APausedServiceKeepsItsRequests) {
  Service service{object_, here()};
  service.pause();
  EXPECT_EQ(service.status(), PAUSED);
  auto sum = client_.add_async(1, 2);
  EXPECT_EQ(sum.wait_for(5s), std::future_status::timeout);
  service.resume();
  EXPECT_EQ(service.status(), RUNNING);
  EXPECT_EQ(sum.get(), 3);
}

TEST_F(Calls, AGroupEnablesAndClosesEveryInterfaceOfAHierarchy) {
  ServiceGroup group{"Service", false};
  const Service service{object_, here().group(group).base_endpoints(true)};
  calc::AdderSupport::Client adder{there().timeout(2s)};
  EXPECT_THROW(adder.add(1, 1), dds::core::TimeoutError);
  group.enable();
  EXPECT_EQ(adder.add(1, 1), 2);
  group.close();
  network_.run_for(1s);
  EXPECT_TRUE(adder.get_discovered_service_instances().empty());

  client_.close();
  EXPECT_THROW(client_.add(1, 1), dds::core::AlreadyClosedError);
}

TEST_F(Calls, AnOperationMayDestroyItsOwnService) {
  std::optional<Service> service{std::in_place, object_, here()};
  object_.action = [&] { service.reset(); };
  EXPECT_THAT([&] { client_.act(); }, ThrowsMessage<dds::core::Error>(HasSubstr("may have run")));
  EXPECT_FALSE(service.has_value());
}

TEST(CallsOverUdp, ThreadsShareAClientAndAServerServesTwoParticipants) {
  const std::string name = unique_name("Threads");
  std::array<Calculator, 2> objects;
  Server server;
  std::jthread runner{[&] { server.run(); }};
  const Service first{
      objects[0], server,
      ServiceParams{}.service_name(name).instance_name("0").domain_participant(DomainParticipant{})};
  const Service second{
      objects[1], server,
      ServiceParams{}.service_name(name).instance_name("1").domain_participant(DomainParticipant{})};

  for (const char* instance : {"0", "1"}) {
    Client client{ClientParams{}.service_name(name).instance_name(instance)};
    std::array<std::jthread, 4> callers;
    for (auto& caller : callers) {
      caller = std::jthread{[&] {
        for (int i = 0; i < 100; ++i) EXPECT_EQ(client.add(i, 1), i + 1);
      }};
    }
  }
  server.stop();
  EXPECT_EQ(objects[0].additions, 400);
  EXPECT_EQ(objects[1].additions, 400);
}

}  // namespace
}  // namespace wirecall::test
