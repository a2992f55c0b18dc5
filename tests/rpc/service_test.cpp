// How a requester finds its service: names, QoS, instances, and the order of discovery.

#include "rpc/scene.hpp"

namespace wirecall::test {
namespace {

template <class>
struct Service : testing::Test {};
TYPED_TEST_SUITE(Service, Mappings, );

TYPED_TEST(Service, EarlyRequestsKeepTheirIdentityAndOrder) {
  Scene<TypeParam> scene;
  auto caller = scene.requester();
  std::vector<dds::SampleIdentity> sent;
  for (std::uint8_t i = 1; i <= 3; ++i) sent.push_back(caller.send_request({.data = {i}}));
  scene.net.run_for(20s);

  auto service = scene.replier();
  const auto requests = service.receive_requests(3, 3, 5s);
  ASSERT_EQ(joined(requests), (Octets{1, 2, 3}));
  for (std::size_t i = 0; i < sent.size(); ++i) EXPECT_EQ(requests[i].identity(), sent[i]);
}

TYPED_TEST(Service, AnUnboundRequestRunsOnExactlyOneInstance) {
  Scene<TypeParam> scene;
  auto caller = scene.requester();
  auto oldest = scene.reverser();
  caller.wait_for_service();
  const auto newer = scene.reverser(ReplierParams{}.domain_participant(scene.net.add()));
  caller.wait_for_services(2);
  EXPECT_TRUE(is_served(caller));
  scene.settle();
  EXPECT_EQ(oldest.handled, 1U);
  EXPECT_EQ(newer.handled, 0U);

  oldest.replier.close();
  scene.settle();
  EXPECT_TRUE(is_served(caller));
  EXPECT_EQ(newer.handled, 1U);
}

TYPED_TEST(Service, ABoundRequestWaitsForItsInstanceAndHoldsUpNoOther) {
  Scene<TypeParam> scene;
  auto left = scene.replier(ReplierParams{}.instance_name("left"));
  auto caller = scene.requester(RequesterParams{}.instance_name("right"));
  EXPECT_TRUE(caller.is_bound());
  caller.send_request({.data = {1}});
  caller.bind("left");
  EXPECT_EQ(caller.get_bound_instance_name(), "left");
  caller.send_request({.data = {2}});
  EXPECT_EQ(joined(left.receive_requests(1s)), Octets{2});

  auto right = scene.replier(ReplierParams{}.instance_name("right"));
  EXPECT_EQ(joined(right.receive_requests(1s)), Octets{1});
  caller.bind("right");
  caller.send_request({.data = {3}});
  caller.unbind();
  EXPECT_FALSE(caller.is_bound());
  caller.send_request({.data = {4}});
  scene.settle();
  EXPECT_EQ(joined(right.take_requests()), Octets{3});
  EXPECT_EQ(joined(left.take_requests()), Octets{4});
  EXPECT_ERROR(InvalidArgumentError, "unbind", caller.bind(""));
}

/// Turns the DATA of one of SEDP's writers into padding, and leaves the rest of the datagram to arrive.
void blank_announcements(Packet& packet, std::uint8_t writer_key) {
  std::uint8_t* const bytes = packet.datagram.data();
  for (std::size_t at = 20; at + 16 <= packet.datagram.size();
       at += 4 + bytes[at + 2] + std::size_t{bytes[at + 3]} * 256) {
    const bool is_data = rtps::SubmessageId{bytes[at]} == rtps::SubmessageId::data;
    if (is_data && std::ranges::equal(std::span{bytes + at + 12, 4}, Octets{0, 0, writer_key, 0xc2})) {
      bytes[at] = static_cast<std::uint8_t>(rtps::SubmessageId::pad);
    }
  }
}

// DDS-RPC 7.6.2.2.2.
TYPED_TEST(Service, NothingIsSentWhileAnyOfTheFourEndpointsIsUnknown) {
  constexpr std::uint8_t publications = 3;
  constexpr std::uint8_t subscriptions = 4;
  for (const bool of_client : {true, false}) {
    for (const std::uint8_t announcer : {publications, subscriptions}) {
      SCOPED_TRACE(std::string{of_client ? "client's " : "server's "} +
                   (announcer == publications ? "writer" : "reader"));
      Scene<TypeParam> scene;
      const auto late_host = of_client ? scene.client.address : scene.server.address;
      bool was_sent = false;
      scene.net.filter = [&](Packet& packet) {
        if (packet.from.ipv4() == late_host) blank_announcements(packet, announcer);
        was_sent = was_sent || carries<rtps::Data>(packet);
        return true;
      };
      const auto service = scene.reverser();
      auto caller = scene.requester();
      auto reply = caller.send_request_async({.data = {1, 2}});
      EXPECT_FALSE(is_ready(reply, 5s));
      EXPECT_FALSE(was_sent);
      EXPECT_EQ(caller.get_discovered_service_instances(), Names{});

      scene.net.filter = nullptr;
      EXPECT_EQ(reply.get().data().data, (Octets{2, 1}));
      EXPECT_EQ(service.handled, 1U);
    }
  }
}

// DDS-RPC 7.6.2.2.1. A plain writer stands for a stack that sends before the way back exists.
TYPED_TEST(Service, AHastyRequestIsHeldUntilItsReplyHasAWayBack) {
  Scene<TypeParam> scene;
  const auto service = scene.reverser();
  DataWriter<typename TypeParam::Request> requests{scene.client, "Service_Request"};
  ASSERT_TRUE(requests.wait_for_matches(1, 1s));
  typename TypeParam::Request request{.data = {1, 2}};
  if constexpr (TypeParam::mapping == Mapping::basic) request.header.requestId = {requests.guid(), {0, 1}};
  requests.write(request);
  scene.net.run_for(5s);
  EXPECT_EQ(service.handled, 0U);

  DataReader<typename TypeParam::Reply> replies{scene.client, "Service_Reply"};
  ASSERT_TRUE(replies.wait_for_data(1s));
  EXPECT_EQ(joined(replies.take()), (Octets{2, 1}));
}

TEST(Instance, ABasicHeaderNamesItUnlessTheRequesterIsBound) {
  Scene<Basic> scene;
  auto left = scene.replier(ReplierParams{}.instance_name("left"));
  auto right = scene.replier(ReplierParams{}.instance_name("right"));
  auto caller = scene.requester();
  caller.send_request({{.instanceName = "right"}, {1}});
  caller.bind("left");
  caller.send_request({{.instanceName = "right"}, {2}});
  scene.settle();
  EXPECT_EQ(joined(right.take_requests()), Octets{1});
  const auto requests = left.take_requests();
  ASSERT_EQ(joined(requests), Octets{2});
  EXPECT_EQ(requests[0].data().header.instanceName, "left");
}

TEST(Instance, ABasicReplierIgnoresABroadcastForAnother) {
  Scene<Basic> scene;
  auto left = scene.replier(ReplierParams{}.instance_name("left"));
  DataWriter<BasicRequest> requests{scene.client, "Service_Request"};
  const DataReader<BasicReply> replies{scene.client, "Service_Reply"};
  ASSERT_TRUE(requests.wait_for_matches(1, 1s));
  requests.write({{.instanceName = "right"}, {1}});
  requests.write({{.instanceName = "left"}, {2}});
  scene.settle();
  EXPECT_EQ(joined(left.take_requests()), Octets{2});
}

TEST(BasicHeader, ARequestWithAnUnsetIdCanStillBeAnswered) {
  Scene<Basic> scene;
  auto service = scene.replier();
  DataWriter<BasicRequest> requests{scene.client, "Service_Request"};
  DataReader<BasicReply> replies{scene.client, "Service_Reply"};
  ASSERT_TRUE(requests.wait_for_matches(1, 1s));
  const dds::SampleIdentity written = requests.write({});
  service.send_reply({}, service.receive_requests(1s)[0].identity());
  ASSERT_TRUE(replies.wait_for_data(1s));
  EXPECT_EQ(replies.take()[0].data().header.relatedRequestId, written);
}

TEST(Waiting, EachFormEndsWhenItsServicesAreThere) {
  Scene<> scene;
  auto caller = scene.requester();
  const std::array waits{caller.wait_for_service_async(), caller.wait_for_service_async("b"),
                         caller.wait_for_services_async(2), caller.wait_for_services_async(Names{"a", "c"})};
  const auto ready = [&] {
    scene.settle();
    return std::ranges::count_if(waits, [](const auto& wait) { return is_ready(wait); });
  };
  EXPECT_EQ(ready(), 0);
  const auto a = scene.replier(ReplierParams{}.instance_name("a"));
  EXPECT_EQ(ready(), 1);
  const auto b = scene.replier(ReplierParams{}.instance_name("b"));
  EXPECT_EQ(ready(), 3);
  const auto c = scene.replier(ReplierParams{}.instance_name("c"));
  caller.wait_for_service("c");
  caller.wait_for_services({"a", "b"});
  caller.wait_for_services(0s, 3);
  EXPECT_EQ(caller.get_discovered_service_instances(), (Names{"a", "b", "c"}));
  EXPECT_EQ(ready(), 4);
}

TEST(Waiting, ATimeOutListsTheInstancesThatThereAre) {
  Scene<> scene;
  const auto service = scene.replier(ReplierParams{}.instance_name("le\nft"));
  auto caller = scene.requester();
  const std::string found = R"(the instances found are 'le\x0aft')";
  EXPECT_ERROR(TimeoutError, found, caller.wait_for_service(1s, "right"));
  EXPECT_ERROR(TimeoutError, found, caller.wait_for_services(1s, 2));
  EXPECT_ERROR(TimeoutError, found, caller.wait_for_services(1s, {"le\nft", "right"}));
  caller.bind("right");
  EXPECT_ERROR(TimeoutError, found, caller.wait_for_service(1s));
  EXPECT_ERROR(TimeoutError, "instance 'right' was never sent", is_served(caller));
}

TEST(Waiting, AQueuedRequestExpiresWithAReasonAndNeverRuns) {
  Scene<> scene;
  auto caller = scene.requester(RequesterParams{}.timeout(2s));
  caller.send_request({});
  const auto start = scene.net.now();
  EXPECT_ERROR(TimeoutError, "nothing reads topic 'Service_Request' in domain 0", is_served(caller));
  EXPECT_EQ(scene.net.now() - start, 2s);
  EXPECT_EQ(lines_with(scene.net.log, "warning: request to 'Service' was never sent"), 1);
  EXPECT_EQ(scene.client.counters().dropped.expired_samples, 1U);
  EXPECT_EQ(scene.client.counters().calls.timed_out, 1U);

  const auto service = scene.reverser();
  EXPECT_TRUE(is_served(caller));
  EXPECT_EQ(service.handled, 1U);
}

TEST(Waiting, TheReasonIsTheNearestMismatch) {
  Scene<> scene;
  auto caller = scene.requester();
  {
    const Replier<BasicRequest, BasicReply> other_mapping{ReplierParams{}.domain_participant(scene.server)};
    EXPECT_ERROR(TimeoutError, "the client has the mapping 'enhanced'", is_served(caller));
  }
  const auto other_topic = scene.replier(ReplierParams{}.reply_topic_name("elsewhere"));
  EXPECT_ERROR(TimeoutError, "nothing writes topic 'Service_Reply'", is_served(caller));
}

TEST(Naming, TopicsFollowTheServiceUnlessTheyAreGiven) {
  Scene<> scene;
  const auto topics = [&](const ReplierParams& params) {
    const auto service = scene.replier(params);
    return Names{service.get_service_name(), service.get_request_datareader().topic().name,
                 service.get_reply_datawriter().topic().name};
  };
  EXPECT_EQ(topics({}), (Names{"Service", "Service_Request", "Service_Reply"}));
  EXPECT_EQ(topics(ReplierParams{}.service_name("Arm")), (Names{"Arm", "Arm_Request", "Arm_Reply"}));
  EXPECT_EQ(topics(ReplierParams{}.group(ServiceGroup{"Leg"})), (Names{"Leg", "Leg_Request", "Leg_Reply"}));
  EXPECT_EQ(topics(ReplierParams{}.service_name("Arm").request_topic_name("in").reply_topic_name("out")),
            (Names{"Arm", "in", "out"}));
  EXPECT_ERROR(InvalidArgumentError, "the same", topics(ReplierParams{}.request_topic_name("Service_Reply")));
}

TEST(Naming, AServiceIsReachedThroughItsAliases) {
  Scene<> scene;
  const auto service = scene.reverser(ReplierParams{}
                                          .service_name("Calculator")
                                          .request_topic_aliases({"Adder_Request"})
                                          .reply_topic_aliases({"Adder_Reply"}));
  for (const char* name : {"Adder", "Calculator"}) {
    auto caller = scene.requester(RequesterParams{}.service_name(name));
    EXPECT_TRUE(is_served(caller));
  }
  EXPECT_EQ(service.replier.get_replier_params().request_topic_aliases(), Names{"Adder_Request"});
  EXPECT_EQ(service.replier.get_replier_params().reply_topic_aliases(), Names{"Adder_Reply"});
}

TYPED_TEST(Service, TheParamsComeBackWithTheDefaultsOfTheStandard) {
  Scene<TypeParam> scene;
  const RequesterParams params = scene.requester().get_requester_params();
  EXPECT_EQ(params.mapping(), TypeParam::mapping);
  EXPECT_EQ(params.service_name(), "Service");
  EXPECT_EQ(params.request_topic_name(), "Service_Request");
  EXPECT_EQ(params.reply_topic_name(), "Service_Reply");
  EXPECT_EQ(params.instance_name(), "");
  EXPECT_EQ(params.timeout(), Duration{30s});
  EXPECT_TRUE(params.enabled() && params.group().is_null());
  EXPECT_TRUE(params.publisher().participant() == scene.client);
  EXPECT_TRUE(params.subscriber().participant() == scene.client);
  const auto is_standard = [](const auto& qos) {
    return qos.reliability == Reliability::reliable && qos.history == History::keep_all() &&
           qos.durability == Durability::volatile_;
  };
  EXPECT_TRUE(is_standard(params.datawriter_qos()));
  EXPECT_TRUE(is_standard(params.datareader_qos()));
}

TEST(Params, WhatWouldLoseOrReplayCallsIsRefusedByName) {
  Scene<> scene;
  EXPECT_ERROR(InconsistentPolicyError, "datawriter_qos: RELIABILITY",
               scene.requester(RequesterParams{}.datawriter_qos({.reliability = Reliability::best_effort})));
  EXPECT_ERROR(InconsistentPolicyError, "datareader_qos: RELIABILITY",
               scene.replier(
                   ReplierParams{}.enabled(false).datareader_qos({.reliability = Reliability::best_effort})));
  EXPECT_ERROR(InconsistentPolicyError, "DURABILITY",
               scene.replier(ReplierParams{}.datawriter_qos({.durability = Durability::transient_local})));
  EXPECT_ERROR(InvalidArgumentError, "timeout", scene.requester(RequesterParams{}.timeout(0s)));
  EXPECT_ERROR(InvalidArgumentError, "mapping", scene.requester(RequesterParams{}.mapping(Mapping::basic)));
  EXPECT_ERROR(InvalidArgumentError, "different participants",
               scene.requester(RequesterParams{}.publisher(scene.server)));
}

TEST(Params, APublisherAndASubscriberGiveTheParticipantAndPartitions) {
  Scene<> scene;
  const auto service = scene.reverser();
  Publisher publisher{scene.client, {{"north"}}};
  Subscriber subscriber{scene.client, {{"north"}}};
  Requester<Blob, Blob> caller{RequesterParams{}.publisher(publisher).subscriber(subscriber)};
  auto reply = caller.send_request_async({{1}});
  EXPECT_ERROR(TimeoutError, "PARTITION", caller.wait_for_service(1s));
  publisher.set_qos({});
  EXPECT_ERROR(TimeoutError, "PARTITION", caller.wait_for_service(1s));
  subscriber.set_qos({});
  EXPECT_EQ(reply.get().data().data, Octets{1});
}

TEST(Params, MutablePoliciesChangeAtRunTimeAndOutlastClosing) {
  Conversation<> scene;
  scene.caller.get_request_datawriter().set_qos({.user_data = {1}});
  scene.caller.get_reply_datareader().set_qos({.user_data = {2}});
  EXPECT_ERROR(ImmutablePolicyError, "RELIABILITY",
               scene.caller.get_reply_datareader().set_qos({.reliability = Reliability::best_effort}));
  scene.settle();
  EXPECT_EQ(scene.service.get_request_datareader().matches().at(0).user_data, Octets{1});
  EXPECT_EQ(scene.caller.get_requester_params().datawriter_qos().user_data, Octets{1});
  scene.caller.close();
  scene.caller.enable();
  scene.settle();
  EXPECT_EQ(scene.service.get_reply_datawriter().matches().at(0).user_data, Octets{2});
}

}  // namespace
}  // namespace wirecall::test
