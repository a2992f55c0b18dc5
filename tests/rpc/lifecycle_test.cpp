// Enabling and closing, alone and in a group; and listeners, which may do either.

#include "rpc/scene.hpp"

namespace wirecall::test {
namespace {

using BlobRequester = Requester<Blob, Blob>;
using BlobReplier = Replier<Blob, Blob>;

TEST(Lifecycle, ADisabledEntityHasNoEndpointsUntilItIsEnabled) {
  Scene<> scene;
  auto service = scene.reverser(ReplierParams{}.enabled(false));
  auto caller = scene.requester(RequesterParams{}.enabled(false));
  EXPECT_FALSE(caller.is_enabled());
  EXPECT_TRUE(caller.get_request_datawriter().is_null() && caller.get_reply_datareader().is_null());
  EXPECT_ERROR(NotEnabledError, "enable()", caller.send_request({}));
  EXPECT_ERROR(NotEnabledError, "enable()", caller.wait_for_service());
  EXPECT_ERROR(NotEnabledError, "enable()", service.replier.take_requests());

  caller.enable();
  caller.enable();
  EXPECT_ERROR(TimeoutError, "nothing reads", caller.wait_for_service(1s));
  service.replier.enable();
  EXPECT_TRUE(is_served(caller));
}

TEST(Lifecycle, BothEndsCanBeClosedAndEnabledAgain) {
  Scene<> scene;
  auto service = scene.reverser();
  auto caller = scene.requester();
  for (RPCEntity* entity : std::array<RPCEntity*, 2>{&caller, &service.replier}) {
    EXPECT_TRUE(is_served(caller));
    entity->close();
    entity->close();
    EXPECT_FALSE(entity->is_enabled());
    scene.settle();
    entity->enable();
  }
  EXPECT_TRUE(is_served(caller));
}

TEST(Lifecycle, ClosingEndsEveryFutureAndSaysWhetherItsRequestLeft) {
  Conversation<> scene;
  auto sent = scene.caller.send_request_async({});
  scene.caller.bind("absent");
  auto queued = scene.caller.send_request_async({});
  scene.caller.send_request_oneway({});
  const auto writer = scene.caller.get_request_datawriter();
  scene.caller.close();
  EXPECT_ERROR(AlreadyClosedError, "may have run", sent.get());
  EXPECT_ERROR(AlreadyClosedError, "never sent", queued.get());
  EXPECT_EQ(lines_with(scene.net.log, "1 one-way requests unsent"), 1);
  EXPECT_ERROR(AlreadyClosedError, "enable() opens it again", scene.caller.send_request({}));
  EXPECT_ERROR(AlreadyClosedError, "closed", writer.matches());
}

TEST(Lifecycle, ClosingTheParticipantEndsItsEntities) {
  Conversation<> scene;
  auto reply = scene.caller.send_request_async({});
  scene.client.close();
  EXPECT_ERROR(AlreadyClosedError, "participant", reply.get());
  EXPECT_FALSE(scene.caller.is_enabled());
  EXPECT_ERROR(AlreadyClosedError, "participant", scene.caller.enable());
  EXPECT_ERROR(AlreadyClosedError, "participant", scene.requester());
}

TEST(Lifecycle, ARequesterOfAClosedParticipantHasNoServicesOrEndpoints) {
  Conversation<> scene;
  scene.client.close();
  EXPECT_EQ(scene.caller.get_discovered_service_instances(), Names{});
  EXPECT_TRUE(scene.caller.get_request_datawriter().is_null());
  EXPECT_TRUE(scene.caller.get_reply_datareader().is_null());
}

TEST(Lifecycle, AnEntityClosesWithItsLastHandle) {
  Conversation<> scene;
  BlobReplier copy = scene.service;
  EXPECT_TRUE(copy == scene.service);
  scene.service = BlobReplier{nullptr};
  EXPECT_ERROR(NullReferenceError, "null", scene.service.take_requests());
  scene.settle();
  EXPECT_EQ(scene.caller.get_discovered_service_instances(), Names{""});
  copy = BlobReplier{nullptr};
  scene.settle();
  EXPECT_EQ(scene.caller.get_discovered_service_instances(), Names{});
}

TEST(Lifecycle, ItsEndpointsCannotBeUsedBehindItsBack) {
  Conversation<> scene;
  EXPECT_ERROR(PreconditionNotMetError, "send_request", scene.caller.get_request_datawriter().write({}));
  EXPECT_ERROR(PreconditionNotMetError, "close that", scene.service.get_reply_datawriter().close());
  EXPECT_ERROR(PreconditionNotMetError, "params",
               scene.service.get_request_datareader().on_data_available([] {}));
}

TEST(Group, ItsStateBoundsItsMembers) {
  Scene<> scene;
  ServiceGroup group{"Arm", false};
  EXPECT_EQ(group.name(), "Arm");
  const auto service = scene.reverser(ReplierParams{}.group(group));
  auto caller = scene.requester(RequesterParams{}.group(group));
  for (int round = 0; round < 2; ++round) {
    EXPECT_FALSE(group.is_enabled() || caller.is_enabled() || service.replier.is_enabled());
    EXPECT_ERROR(PreconditionNotMetError, "group 'Arm'", caller.enable());
    group.enable();
    EXPECT_TRUE(is_served(caller));
    caller.close();
    EXPECT_TRUE(group.is_enabled() && service.replier.is_enabled());
    caller.enable();
    group.close();
  }
  EXPECT_ERROR(InvalidArgumentError, "empty", ServiceGroup{""});
}

TEST(Group, AMemberThatFailsDoesNotStopTheOthers) {
  Scene<> scene;
  ServiceGroup group{"Arm", false};
  const auto caller = scene.requester(RequesterParams{}.group(group));
  scene.replier(ReplierParams{}.group(group));
  const auto service = scene.replier(ReplierParams{}.group(group));
  scene.client.close();
  EXPECT_ERROR(AlreadyClosedError, "participant", group.enable());
  EXPECT_TRUE(service.is_enabled());
}

struct OnRequests : ReplierListener<Blob, Blob> {
  void on_request_available(BlobReplier& replier) override { run(replier); }
  std::function<void(BlobReplier&)> run;
};

struct OnReplies : RequesterListener<Blob, Blob> {
  void on_reply_available(BlobRequester& requester) override { run(requester); }
  std::function<void(BlobRequester&)> run;
};

struct OnReply : SimpleRequesterListener<Blob> {
  void process_reply(const dds::Sample<Blob>& reply, const dds::SampleIdentity& related) override {
    heard.emplace_back(related, reply.data().data);
    if (throws) throw std::runtime_error{"out of paper"};
  }
  std::vector<std::pair<dds::SampleIdentity, Octets>> heard;
  bool throws = false;
};

TEST(Listener, AReplierListenerMayReplyLaterThroughACopy) {
  Scene<> scene;
  BlobReplier kept{nullptr};
  OnRequests listener;
  listener.run = [&](BlobReplier& replier) { kept = replier; };
  auto service = scene.replier(ReplierParams{}.replier_listener(&listener));
  auto caller = scene.requester();
  auto reply = caller.send_request_async({});
  scene.settle();
  ASSERT_TRUE(kept == service);
  kept.send_reply({{1}}, kept.take_requests()[0].identity());
  EXPECT_EQ(reply.get().data().data, Octets{1});

  service = BlobReplier{nullptr};
  EXPECT_ERROR(AlreadyClosedError, "destroyed", kept.enable());
}

TEST(Listener, ASimpleRequesterListenerHearsEachReplyThatNoFutureAwaits) {
  Scene<> scene;
  OnReply listener;
  const auto service = scene.reverser();
  auto caller = scene.requester(RequesterParams{}.simple_requester_listener(&listener));
  const auto first = caller.send_request({{1}});
  const auto second = caller.send_request({{2}});
  EXPECT_TRUE(is_served(caller));
  scene.settle();
  EXPECT_EQ(listener.heard, (decltype(listener.heard){{first, {1}}, {second, {2}}}));
}

TEST(Listener, OneThatThrowsStillHearsTheRepliesThatWereWaiting) {
  Conversation<> scene;
  OnReply listener;
  listener.throws = true;
  auto caller = scene.requester(RequesterParams{}.simple_requester_listener(&listener));
  scene.answer(caller.send_request({}), {1, 2, 3});
  EXPECT_EQ(listener.heard.size(), 3U);
  EXPECT_EQ(lines_with(scene.net.log, "a listener threw 'out of paper'"), 1);
}

TEST(Listener, ARequesterListenerMayMakeTheNextRequest) {
  Scene<> scene;
  Octets heard;
  OnReplies listener;
  listener.run = [&](BlobRequester& requester) {
    heard.push_back(joined(requester.take_replies()).at(0));
    if (heard.size() < 3) requester.send_request({{static_cast<std::uint8_t>(heard.back() + 1)}});
  };
  const auto service = scene.reverser();
  auto caller = scene.requester(RequesterParams{}.requester_listener(&listener));
  caller.send_request({{1}});
  scene.settle();
  EXPECT_EQ(heard, (Octets{1, 2, 3}));
}

TEST(Listener, AHandlerMayCallAnotherService) {
  Scene<> scene;
  const auto inner =
      scene.reverser(ReplierParams{}.service_name("Inner").domain_participant(scene.net.add()));
  auto nested = scene.requester(RequesterParams{}.service_name("Inner").domain_participant(scene.server));
  Handler<Enhanced> handler{
      [&](const Octets& data) { return nested.send_request_async({data}).get().data().data; }};
  const auto outer = scene.replier(handler);
  auto caller = scene.requester();
  EXPECT_TRUE(is_served(caller));
  EXPECT_EQ(inner.handled, 1U);
}

TEST(Listener, WaitingForAnotherOfItsOwnParticipantIsAnErrorAndNoHang) {
  Scene<> scene;
  const auto inner = scene.reverser(ReplierParams{}.service_name("Inner"));
  auto nested = scene.requester(RequesterParams{}.service_name("Inner").domain_participant(scene.server));
  future<dds::Sample<Blob>> inner_reply;
  Handler<Enhanced> handler{[&](const Octets& data) {
    inner_reply = nested.send_request_async({data});
    EXPECT_FALSE(is_ready(inner_reply, 1ms));
    EXPECT_ERROR(PreconditionNotMetError, "another participant", inner_reply.wait());
    return data;
  }};
  const auto outer = scene.replier(handler);
  auto caller = scene.requester();
  EXPECT_TRUE(is_ready(caller.send_request_async({{1, 2}}), 1s));
  EXPECT_EQ(inner_reply.get().data().data, (Octets{2, 1}));
}

TEST(Listener, ItMayReplyAndThenDestroyItsReplier) {
  Scene<> scene;
  OnRequests listener;
  auto service = scene.replier(ReplierParams{}.replier_listener(&listener));
  listener.run = [&](BlobReplier& replier) {
    replier.send_reply({{2, 1}}, replier.take_requests()[0].identity());
    service = BlobReplier{nullptr};
  };
  auto caller = scene.requester();
  EXPECT_TRUE(is_served(caller));
  scene.settle();
  EXPECT_EQ(caller.get_discovered_service_instances(), Names{});
}

TEST(Listener, AHandlerThatClosesItsParticipantEndsTheCall) {
  Scene<> scene;
  Handler<Enhanced> handler{[&](const Octets& data) {
    scene.server.close();
    return data;
  }};
  const auto service = scene.replier(handler);
  auto caller = scene.requester();
  EXPECT_ERROR(Error, "closed or was lost", is_served(caller));
}

TEST(Listener, BeingOvertakenByClosingIsNoError) {
  Scene<> scene;
  OnRequests listener;
  listener.run = [&](BlobReplier& replier) {
    scene.server.close();
    replier.take_requests();
  };
  const auto service = scene.replier(ReplierParams{}.replier_listener(&listener));
  scene.requester().send_request_oneway({});
  scene.settle();
  EXPECT_FALSE(service.is_enabled());
  EXPECT_EQ(lines_with(scene.net.log, "error:"), 0);
}

TEST(Listener, TwoOfThemOrOneForOtherTypesAreRefused) {
  Scene<> scene;
  OnReply simple;
  OnReplies full;
  Handler<Basic> foreign{reversed};
  EXPECT_ERROR(
      InvalidArgumentError, "two listeners",
      scene.requester(RequesterParams{}.simple_requester_listener(&simple).requester_listener(&full)));
  EXPECT_ERROR(InvalidArgumentError, "other request and reply types",
               scene.replier(ReplierParams{}.simple_replier_listener(&foreign)));
}

TEST(Listener, ItCanBeTakenOutOfParamsAgain) {
  OnReply simple;
  OnReplies full;
  auto requester = RequesterParams{}.simple_requester_listener(&simple).requester_listener(&full);
  EXPECT_EQ(requester.simple_requester_listener(nullptr).simple_requester_listener(), nullptr);
  EXPECT_EQ(requester.requester_listener(), &full);
  EXPECT_EQ(requester.requester_listener(nullptr).requester_listener(), nullptr);

  Handler<Enhanced> handler{reversed};
  OnRequests requests;
  auto replier = ReplierParams{}.simple_replier_listener(&handler).replier_listener(&requests);
  EXPECT_EQ(replier.simple_replier_listener(nullptr).simple_replier_listener(), nullptr);
  EXPECT_EQ(replier.replier_listener(), &requests);
  EXPECT_EQ(replier.replier_listener(nullptr).replier_listener(), nullptr);
}

}  // namespace
}  // namespace wirecall::test
