// Every call ends, in its reply or in an error that says why.

#include "rpc/scene.hpp"

namespace wirecall::test {
namespace {

template <class>
struct Failure : testing::Test {};
TYPED_TEST_SUITE(Failure, Mappings, );

template <class Error, class Types>
void expect_thrown_at_caller(RemoteExceptionCode_t code) {
  Scene<Types> scene;
  Handler<Types> handler{[](const Octets&) -> Octets { throw Error{}; }};
  const auto service = scene.replier(handler);
  auto caller = scene.requester();
  EXPECT_THROW(is_served(caller), Error);
  EXPECT_EQ(Error{}.code(), code);
}

TYPED_TEST(Failure, EachRemoteExceptionIsThrownAtTheCaller) {
  expect_thrown_at_caller<RemoteUnsupportedError, TypeParam>(REMOTE_EX_UNSUPPORTED);
  expect_thrown_at_caller<RemoteInvalidArgumentError, TypeParam>(REMOTE_EX_INVALID_ARGUMENT);
  expect_thrown_at_caller<RemoteOutOfResourcesError, TypeParam>(REMOTE_EX_OUT_OF_RESOURCES);
  expect_thrown_at_caller<RemoteUnknownOperationError, TypeParam>(REMOTE_EX_UNKNOWN_OPERATION);
  expect_thrown_at_caller<RemoteUnknownExceptionError, TypeParam>(REMOTE_EX_UNKNOWN_EXCEPTION);
}

TYPED_TEST(Failure, AnyOtherExceptionIsLoggedAndTheServiceGoesOn) {
  Scene<TypeParam> scene;
  Handler<TypeParam> handler{[](const Octets&) -> Octets { throw std::runtime_error{"out of\npaper"}; }};
  const auto service = scene.replier(handler);
  auto caller = scene.requester();
  EXPECT_THROW(is_served(caller), RemoteUnknownExceptionError);
  EXPECT_EQ(lines_with(scene.net.log, R"('out of\x0apaper')"), 1);
  handler.run = [](const Octets&) -> Octets { throw 1; };
  for (int i = 0; i < 5; ++i) EXPECT_THROW(is_served(caller), RemoteUnknownExceptionError);
  EXPECT_EQ(lines_with(scene.net.log, "no std::exception"), 1);
  handler.run = reversed;
  EXPECT_TRUE(is_served(caller));
}

TYPED_TEST(Failure, APolledErrorIsThrownAloneAndMarkedInALoan) {
  Conversation<TypeParam> scene;
  scene.caller.send_request({});
  const auto identity = scene.next_request().identity();
  scene.service.send_error(REMOTE_EX_UNSUPPORTED, identity);
  ASSERT_TRUE(scene.caller.wait_for_replies(1s));
  const dds::SampleInfo info = scene.caller.read_replies()[0].info();
  EXPECT_FALSE(info.valid_data);
  EXPECT_EQ(info.remote_exception, REMOTE_EX_UNSUPPORTED);
  dds::Sample<typename TypeParam::Reply> reply;
  EXPECT_THROW(scene.caller.take_reply(reply), RemoteUnsupportedError);
  EXPECT_EQ(reply.related_identity(), identity);
  EXPECT_FALSE(scene.caller.take_reply(reply));

  EXPECT_ERROR(InvalidArgumentError, "send_reply", scene.service.send_error(REMOTE_EX_OK, identity));
  EXPECT_ERROR(InvalidArgumentError, "unset", scene.service.send_reply(reply.data(), {}));
}

/// Passes for `T` in discovery, but has room for one byte only.
template <class T>
struct Narrow : T {
  friend constexpr auto describe(Type<Narrow>) {
    const auto data = member("data", static_cast<Octets Narrow::*>(&T::data)).bound(1);
    if constexpr (std::same_as<T, Blob>) {
      return structure("interop::Blob", data);
    } else {
      return structure(cdr::type_name<T>,
                       member("header", static_cast<decltype(T::header) Narrow::*>(&T::header)), data);
    }
  }
};

TYPED_TEST(Failure, AnUndecodableRequestIsRefusedAndNeverSeen) {
  Scene<TypeParam> scene;
  const Reverser<Narrow<typename TypeParam::Request>, typename TypeParam::Reply> service{
      ReplierParams{}.domain_participant(scene.server)};
  auto caller = scene.requester();
  EXPECT_THROW(is_served(caller), RemoteInvalidArgumentError);
  EXPECT_EQ(service.handled, 0U);
  EXPECT_EQ(scene.server.counters().dropped.undecodable_samples, 1U);
  EXPECT_EQ(caller.send_request_async({.data = {1}}).get().data().data, Octets{1});
}

TYPED_TEST(Failure, AnUndecodableReplyEndsItsCall) {
  using Request = typename TypeParam::Request;
  Scene<TypeParam> scene;
  const auto service = scene.reverser();
  Requester<Request, Narrow<typename TypeParam::Reply>> caller{
      RequesterParams{}.domain_participant(scene.client)};
  EXPECT_ERROR(Error, "the request ran, but its reply is no", is_served(caller));
  caller.send_request({.data = {1, 2}});
  EXPECT_TRUE(caller.receive_replies(1s).empty());
  EXPECT_EQ(scene.client.counters().dropped.undecodable_samples, 2U);
}

TEST(Unanswered, ARequestThatBreaksItsOwnBoundIsNotSent) {
  Scene<> scene;
  Requester<Narrow<Blob>, Blob> caller{RequesterParams{}.domain_participant(scene.client)};
  EXPECT_ERROR(InvalidArgumentError, "data", caller.send_request(Narrow<Blob>{{{1, 2}}}));
}

TEST(Unanswered, ACallTimesOutAndItsLateReplyIsDiscarded) {
  Conversation<> scene;
  const auto start = scene.net.now();
  EXPECT_ERROR(TimeoutError, "within 30 s; the request was sent", is_served(scene.caller));
  EXPECT_EQ(scene.net.now() - start, 30s);
  scene.answer(scene.next_request().identity(), {1});
  EXPECT_TRUE(scene.caller.take_replies().empty());
}

TEST(Unanswered, ACallEndsSoonAfterItsServiceCloses) {
  for (const bool whole_participant : {false, true}) {
    Conversation<> scene;
    auto answered = scene.caller.send_request_async({});
    auto abandoned = scene.caller.send_request_async({});
    scene.service.send_reply({{1}}, scene.next_request().identity());
    whole_participant ? scene.server.close() : scene.service.close();
    EXPECT_EQ(answered.get().data().data, Octets{1});
    EXPECT_TRUE(is_ready(abandoned, 1s));
    EXPECT_ERROR(Error, "closed or was lost before it replied", abandoned.get());
  }
}

TEST(Unanswered, ACallEndsWithTheLeaseOfALostServiceWhichMayReturn) {
  Conversation<> scene;
  auto reply = scene.caller.send_request_async({{1}});
  EXPECT_EQ(scene.next_request().data().data, Octets{1});
  scene.net.partition(scene.client.address, scene.server.address);
  EXPECT_TRUE(is_ready(reply, 11s));
  EXPECT_ERROR(Error, "closed or was lost before it replied", reply.get());

  scene.caller.send_request({{2}});
  scene.net.heal();
  EXPECT_EQ(joined(scene.service.receive_requests(2, 2, 20s)), Octets{2});
}

TYPED_TEST(Failure, AReplyToACallerThatHasGoneIsCounted) {
  Conversation<TypeParam> scene;
  auto bystander = scene.requester();
  scene.caller.send_request({});
  const auto identity = scene.next_request().identity();
  scene.caller.close();
  scene.answer(identity, {1});
  EXPECT_EQ(scene.server.counters().dropped.replies_without_caller, 1U);
  EXPECT_TRUE(bystander.take_replies().empty());
}

TEST(Unanswered, EitherEndCanAskToHearOfTheOthersLeaving) {
  Conversation<> scene;
  EXPECT_FALSE(scene.service.receive_nondata_samples(true));
  EXPECT_FALSE(scene.caller.receive_nondata_samples(true));
  scene.caller.close();
  dds::Sample<Blob> notice;
  ASSERT_TRUE(scene.service.receive_request(notice, 5s));
  EXPECT_EQ(notice.info().instance_state, dds::InstanceState::no_writers);

  scene.caller.enable();
  scene.caller.wait_for_service();
  scene.service.close();
  ASSERT_TRUE(scene.caller.receive_reply(notice, 5s));
  EXPECT_FALSE(notice.info().valid_data);
  EXPECT_TRUE(scene.caller.receive_nondata_samples(false));
}

TEST(Limit, AFullQueueBlocksAndThenThrows) {
  Scene<> scene{{.max_history_samples = 2}};
  auto caller = scene.requester();
  caller.send_request({{1}});
  caller.send_request({{2}});
  const auto start = scene.net.now();
  EXPECT_ERROR(TimeoutError, "max_history_samples", caller.send_request({{3}}));
  EXPECT_EQ(scene.net.now() - start, 2s);

  const auto service = scene.reverser();
  caller.send_request({{4}});
  EXPECT_EQ(joined(caller.receive_replies(2, 2, 1s)), (Octets{1, 2}));
  EXPECT_EQ(joined(caller.receive_replies(1s)), Octets{4});
}

TEST(Limit, AServiceThatTakesNothingHoldsItsCallerBack) {
  Conversation<> scene{{.max_history_samples = 1}};
  scene.caller.send_request({{1}});
  scene.caller.send_request({{2}});
  EXPECT_ERROR(TimeoutError, "'Service_Request' stayed full", scene.caller.send_request({{3}}));
  EXPECT_EQ(scene.next_request().data().data, Octets{1});
  EXPECT_EQ(scene.next_request().data().data, Octets{2});
  EXPECT_FALSE(scene.service.wait_for_requests(1s));
}

TEST(Limit, ACallerThatTakesNothingHoldsBackOnlyItsOwnReplies) {
  Conversation<> scene{{.max_history_samples = 1}};
  scene.caller.send_request({});
  const auto identity = scene.next_request().identity();
  scene.answer(identity, {1, 2});
  EXPECT_ERROR(TimeoutError, "'Service_Reply' stayed full", scene.service.send_reply({{3}}, identity));

  auto other = scene.requester();
  auto reply = other.send_request_async({});
  scene.answer(scene.next_request().identity(), {4});
  EXPECT_EQ(reply.get().data().data, Octets{4});
}

TEST(Limit, OneCallTooManyThrowsUntilOneHasEnded) {
  Scene<> scene{{.max_pending_calls = 1}};
  auto caller = scene.requester();
  const auto pending = caller.send_request_async({});
  EXPECT_ERROR(OutOfResourcesError, "max_pending_calls", caller.send_request_async({}));
  const auto service = scene.reverser();
  pending.wait();
  EXPECT_TRUE(is_served(caller));
  EXPECT_EQ(service.handled, 2U);
}

TEST(Limit, AnOversizedRequestOrReplyIsReportedToTheCaller) {
  Scene<> scene{{.max_sample_size = 2000}};
  Handler<Enhanced> handler{[](const Octets&) { return pattern(2000); }};
  const auto service = scene.replier(handler);
  auto caller = scene.requester();
  EXPECT_ERROR(OutOfResourcesError, "max_sample_size", caller.send_request({pattern(2000)}));
  EXPECT_THROW(is_served(caller), RemoteOutOfResourcesError);
  EXPECT_EQ(lines_with(scene.net.log, "max_sample_size"), 1);
}

TEST(Limit, AKeepLastQueueEndsTheCallThatItDisplaces) {
  Scene<> scene;
  auto caller = scene.requester(RequesterParams{}.datawriter_qos({.history = History::keep_last(1)}));
  auto displaced = caller.send_request_async({{1}});
  caller.send_request({{2}});
  EXPECT_ERROR(Error, "keep-last", displaced.get());
  EXPECT_EQ(joined(scene.replier().receive_requests(2, 2, 1s)), Octets{2});
}

TEST(Limit, ARequestDoesNotRunAfterItsLifespan) {
  Scene<> scene;
  auto caller = scene.requester(RequesterParams{}.datawriter_qos({.lifespan = 1s}));
  auto queued = caller.send_request_async({});
  EXPECT_TRUE(is_ready(queued, 1s));
  EXPECT_ERROR(TimeoutError, "never sent", queued.get());

  auto service = scene.replier();
  caller.send_request({});
  ASSERT_TRUE(service.wait_for_requests(1s));
  scene.net.run_for(1s);
  EXPECT_TRUE(service.take_requests().empty());
}

TEST(Limit, ARequestIsNotRepairedAfterItsTimeOut) {
  Conversation<> scene;
  auto caller = scene.requester(RequesterParams{}.timeout(1s));
  caller.wait_for_service();
  scene.net.partition(scene.client.address, scene.server.address);
  EXPECT_ERROR(TimeoutError, "no reply", is_served(caller));
  scene.net.heal();
  caller.send_request({{3}});
  EXPECT_EQ(joined(scene.service.receive_requests(2, 2, 5s)), Octets{3});
}

TEST(Limit, ASimpleListenerGoesOnAfterAReplyThatFoundNoRoom) {
  Scene<> scene{{.max_history_samples = 2}};
  auto greedy = scene.requester();
  auto patient = scene.requester();
  const auto service = scene.reverser();
  // These replies fill the caller's history and the service's, so the next has no room.
  for (int i = 0; i < 4; ++i) greedy.send_request({});
  scene.settle();
  greedy.send_request({});
  EXPECT_TRUE(is_served(patient));
}

}  // namespace
}  // namespace wirecall::test
