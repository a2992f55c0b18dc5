// The ways to send a request and to get its reply.

#include "rpc/scene.hpp"

template class dds::rpc::Requester<wirecall::test::Blob, wirecall::test::Blob>;
template class dds::rpc::Replier<wirecall::test::Blob, wirecall::test::Blob>;
template class dds::rpc::future<void>;
template class dds::rpc::shared_future<void>;
template class dds::WriteSample<wirecall::test::Blob>;
template class dds::WriteSampleRef<wirecall::test::Blob>;

namespace wirecall::test {
namespace {

using Traits = dds_type_traits<Blob>;
static_assert(std::same_as<Traits::DataWriter, Requester<Blob, Blob>::RequestDataWriter>);
static_assert(std::same_as<Traits::DataReader, Replier<Blob, Blob>::RequestDataReader>);
static_assert(std::same_as<Traits::LoanedSamplesType, Requester<Blob, Blob>::LoanedSamplesType>);
static_assert(std::same_as<Traits::SampleRefType, Traits::SharedSamplesType::value_type>);
static_assert(std::same_as<Traits::SampleIteratorType, Traits::LoanedSamplesType::iterator>);
static_assert(std::same_as<dds_entity_traits::DomainParticipant, DomainParticipant>);
static_assert(std::movable<future<void>> && !std::copyable<future<void>> &&
              std::copyable<shared_future<void>>);

template <class>
struct Call : testing::Test {};
TYPED_TEST_SUITE(Call, Mappings, );

TYPED_TEST(Call, BothEndsSeeTheSameIdentity) {
  Conversation<TypeParam> scene;
  const dds::SampleIdentity identity = scene.caller.send_request({.data = {1}});
  EXPECT_EQ(identity.writer_guid, scene.caller.get_request_datawriter().guid());
  const auto request = scene.next_request();
  EXPECT_EQ(request.identity(), identity);
  EXPECT_EQ(request.data().data, Octets{1});

  scene.service.send_reply({.data = {2}}, identity);
  dds::Sample<typename TypeParam::Reply> reply;
  ASSERT_TRUE(scene.caller.receive_reply(reply, 1s));
  EXPECT_EQ(reply.data().data, Octets{2});
  EXPECT_EQ(reply.related_identity(), identity);
  if constexpr (TypeParam::mapping == Mapping::basic) {
    EXPECT_EQ(request.data().header, (RequestHeader{identity, ""}));
    EXPECT_EQ(reply.data().header, (ReplyHeader{identity, REMOTE_EX_OK}));
  }
}

TYPED_TEST(Call, PayloadsOfAnySizeTravelInEitherRepresentation) {
  for (const auto representation : {cdr::Representation::xcdr1, cdr::Representation::xcdr2}) {
    Scene<TypeParam> scene;
    const auto service = scene.reverser(ReplierParams{}.datawriter_qos({.representation = representation}));
    auto caller = scene.requester(RequesterParams{}.datawriter_qos({.representation = representation}));
    for (const std::size_t size : {0U, 1U, 100'000U}) {
      EXPECT_EQ(caller.send_request_async({.data = pattern(size)}).get().data().data,
                reversed(pattern(size)));
    }
  }
}

TYPED_TEST(Call, SeveralRepliesAreSelectedByTheirRequest) {
  Conversation<TypeParam> scene;
  const auto first = scene.caller.send_request({});
  const auto second = scene.caller.send_request({});
  scene.answer(second, {4, 5});
  scene.answer(first, {1, 2, 3});
  EXPECT_TRUE(scene.caller.wait_for_replies(3, 0s, first));
  EXPECT_FALSE(scene.caller.wait_for_replies(3, 1s, second));
  EXPECT_EQ(joined(scene.caller.read_replies(1, first)), Octets{1});
  EXPECT_EQ(joined(scene.caller.read_replies(second)), (Octets{4, 5}));
  EXPECT_EQ(joined(scene.caller.take_replies(2, first)), (Octets{1, 2}));
  EXPECT_EQ(joined(scene.caller.take_replies(first)), Octets{3});
  EXPECT_EQ(joined(scene.caller.take_replies()), (Octets{4, 5}));
}

TYPED_TEST(Call, EachFutureGetsTheFirstReplyToItsOwnRequest) {
  Conversation<TypeParam> scene;
  auto first = scene.caller.send_request_async({});
  auto second = scene.caller.send_request_async({});
  const auto first_id = scene.next_request().identity();
  scene.answer(scene.next_request().identity(), {2, 3});
  EXPECT_FALSE(is_ready(first));
  EXPECT_EQ(second.get().data().data, Octets{2});
  scene.answer(first_id, {1});
  EXPECT_EQ(first.get().related_identity(), first_id);
  EXPECT_TRUE(scene.caller.take_replies().empty());
}

TYPED_TEST(Call, AReplyToAOneWayRequestIsDiscarded) {
  Scene<TypeParam> scene;
  const auto service = scene.reverser();
  auto caller = scene.requester();
  caller.send_request_oneway({});
  EXPECT_FALSE(caller.wait_for_replies(5s));
  EXPECT_EQ(service.handled, 1U);
}

TYPED_TEST(Call, AOneWayRequestSurvivesClosingAtOnce) {
  Scene<TypeParam> scene;
  auto service = scene.replier();
  scene.requester().send_request_oneway({.data = {1}});

  auto caller = scene.requester();
  caller.send_request_oneway({.data = {2}});
  scene.client.close();
  EXPECT_EQ(joined(service.take_requests()), (Octets{1, 2}));
}

TYPED_TEST(Call, ARequesterSeesOnlyItsOwnReplies) {
  Scene<TypeParam> scene;
  const auto service = scene.reverser();
  std::array callers{scene.requester(), scene.requester(),
                     scene.requester(RequesterParams{}.domain_participant(scene.net.add())),
                     scene.requester(RequesterParams{}.domain_participant(scene.server))};
  for (std::uint8_t i = 0; auto& caller : callers) caller.send_request({.data = {i++}});
  scene.net.run_for(1s);
  for (std::uint8_t i = 0; auto& caller : callers) EXPECT_EQ(joined(caller.take_replies()), Octets{i++});
}

TEST(Polling, RequestsAreWaitedForReadAndTaken) {
  Conversation<> scene;
  Replier<Blob, Blob>& service = scene.service;
  Traits::SampleType request;
  EXPECT_FALSE(service.receive_request(request, 1s));
  EXPECT_FALSE(service.wait_for_requests(1s));
  for (std::uint8_t i = 1; i <= 5; ++i) scene.caller.send_request({{i}});

  EXPECT_TRUE(service.wait_for_requests(5, 1s));
  ASSERT_TRUE(service.read_request(request) && service.read_request(request));
  EXPECT_EQ(request.data().data, Octets{2});
  EXPECT_FALSE(service.wait_for_requests(4, 1s));
  EXPECT_EQ(joined(service.read_requests(3)), (Octets{1, 2, 3}));
  ASSERT_TRUE(service.take_request(request));
  EXPECT_EQ(request.data().data, Octets{1});
  EXPECT_EQ(joined(service.take_requests(1)), Octets{2});
  EXPECT_EQ(joined(service.receive_requests(1, 2, 1s)), (Octets{3, 4}));
  EXPECT_EQ(joined(service.receive_requests(1s)), Octets{5});
  EXPECT_FALSE(service.take_request(request));
}

TEST(Polling, RepliesAreWaitedForReadAndTaken) {
  Conversation<> scene;
  Requester<Blob, Blob>& caller = scene.caller;
  const auto first = caller.send_request({});
  const auto second = caller.send_request({});
  scene.answer(first, {1, 2, 3, 4});
  scene.answer(second, {5, 6, 7});

  Blob data;
  dds::SampleInfo info;
  const Traits::SampleRefType reply{data, info};
  const auto seen = [&](bool found) { return found ? data.data : Octets{}; };
  EXPECT_TRUE(caller.wait_for_replies(7, 0s));
  EXPECT_EQ(seen(caller.read_reply(reply)), Octets{1});
  EXPECT_EQ(seen(caller.read_reply(reply, second)), Octets{5});
  EXPECT_EQ(seen(caller.read_reply(reply)), Octets{2});
  EXPECT_EQ(joined(caller.read_replies(2)), (Octets{1, 2}));
  EXPECT_EQ(seen(caller.take_reply(reply, second)), Octets{5});
  EXPECT_EQ(seen(caller.receive_reply(reply, second)), Octets{6});
  EXPECT_EQ(seen(caller.receive_reply(reply, second, 1s)), Octets{7});
  EXPECT_EQ(info.related_identity, second);
  EXPECT_EQ(seen(caller.take_reply(reply)), Octets{1});
  EXPECT_EQ(joined(caller.receive_replies(1, 2, 1s)), (Octets{2, 3}));
  EXPECT_EQ(joined(caller.receive_replies(1s)), Octets{4});
}

TEST(Polling, WhenTheTimeIsUpItGivesWhatThereIs) {
  Conversation<> scene;
  const auto identity = scene.caller.send_request({});
  scene.answer(identity, {1});
  const auto start = scene.net.now();
  EXPECT_EQ(joined(scene.caller.receive_replies(2, 5, 3s)), Octets{1});
  EXPECT_EQ(scene.net.now() - start, 3s);
  dds::Sample<Blob> reply;
  EXPECT_FALSE(scene.caller.receive_reply(reply, identity));
  EXPECT_EQ(scene.net.now() - start, 33s);
}

TEST(WriteSample, SendingFillsInItsIdentity) {
  Conversation<> scene;
  Blob kept{{2}};
  Traits::WriteSampleType value{Blob{{1}}};
  Traits::WriteSampleRefType reference{kept};
  scene.caller.send_request(value);
  scene.caller.send_request(reference);
  EXPECT_EQ(scene.next_request().identity(), value.identity());
  EXPECT_EQ(scene.next_request().identity(), reference.identity());

  const dds::SampleIdentity request = value.identity();
  scene.service.send_reply(value, request);
  scene.service.send_reply(reference, request);
  const auto replies = scene.caller.receive_replies(2, 2, 1s);
  ASSERT_EQ(joined(replies), (Octets{1, 2}));
  EXPECT_EQ(replies[0].identity(), value.identity());
  EXPECT_EQ(replies[1].identity(), reference.identity());
}

TEST(Future, ItBehavesAsTheStandardLibrarys) {
  Conversation<> scene;
  future<dds::Sample<Blob>> reply;
  EXPECT_FALSE(reply.valid());
  EXPECT_THROW(reply.wait(), std::future_error);

  reply = scene.caller.send_request_async({});
  EXPECT_EQ(reply.wait_for(1s), std::future_status::timeout);
  EXPECT_EQ(reply.wait_until(std::chrono::system_clock::time_point::min()), std::future_status::timeout);
  scene.service.send_reply({{1}}, scene.next_request().identity());
  EXPECT_EQ(reply.wait_until(std::chrono::steady_clock::time_point::max()), std::future_status::ready);
  EXPECT_EQ(reply.get().data().data, Octets{1});
  EXPECT_FALSE(reply.valid());
  EXPECT_THROW(reply.get(), std::future_error);
}

TEST(Future, CopiesOfASharedOneHaveOneResult) {
  Conversation<> scene;
  auto unique = scene.caller.send_request_async({});
  const auto reply = unique.share();
  EXPECT_FALSE(unique.valid());
  shared_future<dds::Sample<Blob>> copy;
  EXPECT_THROW(copy.get(), std::future_error);
  copy = reply;
  scene.answer(scene.next_request().identity(), {1});
  EXPECT_EQ(&copy.get(), &reply.get());
  EXPECT_EQ(copy.get().data().data, Octets{1});

  const shared_future<void> never = scene.caller.wait_for_services_async(2);
  scene.caller.close();
  for (int i = 0; i < 2; ++i) EXPECT_ERROR(AlreadyClosedError, "closed", never.get());
}

TEST(Future, ItKeepsItsReplyAfterTheRequesterHasGone) {
  Scene<> scene;
  const auto service = scene.reverser();
  auto caller = scene.requester();
  auto reply = caller.send_request_async({{1, 2}});
  reply.wait();
  caller = Requester<Blob, Blob>{nullptr};
  scene.client.close();
  EXPECT_EQ(reply.get().data().data, (Octets{2, 1}));
}

template <class Header>
struct Growing {
  Header header;
  Octets data;

  friend constexpr auto describe(Type<Growing>) {
    return structure("Growing", member("header", &Growing::header), member("data", &Growing::data))
        .appendable();
  }
};

struct AppendableBasic {
  using Request = Growing<RequestHeader>;
  using Reply = Growing<ReplyHeader>;
};

TEST(BasicHeader, ItIsFoundInAppendableTypesInEitherRepresentation) {
  for (const auto representation : {cdr::Representation::xcdr1, cdr::Representation::xcdr2}) {
    Scene<AppendableBasic> scene;
    const DataWriterQos qos{.representation = representation};
    auto service = scene.replier(ReplierParams{}.instance_name("left").datawriter_qos(qos));
    auto caller = scene.requester(RequesterParams{}.instance_name("left").datawriter_qos(qos));
    const auto identity = caller.send_request({});
    EXPECT_EQ(service.receive_requests(1s)[0].data().header, (RequestHeader{identity, "left"}));

    service.send_reply({.data = {1}}, identity);
    service.send_error(REMOTE_EX_UNSUPPORTED, identity);
    const auto replies = caller.receive_replies(2, 2, 1s);
    ASSERT_EQ(replies.size(), 2U);
    EXPECT_EQ(replies[0].data().header, (ReplyHeader{identity, REMOTE_EX_OK}));
    EXPECT_EQ(replies[0].data().data, Octets{1});
    EXPECT_EQ(replies[1].info().remote_exception, REMOTE_EX_UNSUPPORTED);
  }
}

}  // namespace
}  // namespace wirecall::test
