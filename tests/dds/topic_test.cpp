// Plain topics, in virtual time.

#include <wirecall/dds.hpp>

#include "common/simulation.hpp"
#include "common/types.hpp"
#include "dds/expect.hpp"

template class wirecall::DataWriter<wirecall::test::Reading>;
template class wirecall::DataReader<wirecall::test::Reading>;
template class dds::Sample<wirecall::test::Reading>;
template class dds::SampleRef<wirecall::test::Reading>;
template class dds::SampleIterator<wirecall::test::Reading>;
template class dds::LoanedSamples<wirecall::test::Reading>;
template class dds::SharedSamples<wirecall::test::Reading>;

namespace wirecall::test {
namespace {

using Writer = DataWriter<Reading>;
using Reader = DataReader<Reading>;
using Indices = std::vector<std::uint32_t>;

template <class Samples>
Indices indices(const Samples& samples) {
  Indices found;
  for (const auto sample : samples) found.push_back(sample.data().index);
  return found;
}

/// A writer and a reader on two hosts, which have matched.
struct Pair {
  struct Options {
    DataWriterQos writer;
    DataReaderQos reader;
    Limits limits;
  };

  explicit Pair(const Options& options = {})
      : here{net.add({.limits = options.limits})},
        there{net.add({.limits = options.limits})},
        writer{here, "readings", options.writer},
        reader{there, "readings", options.reader} {
    EXPECT_TRUE(writer.wait_for_matches(1, 5s));
    EXPECT_TRUE(reader.wait_for_matches(1, 5s));
  }

  /// Writes, and lets it arrive.
  void publish(const Indices& values, std::int32_t sensor = 0) {
    for (const std::uint32_t index : values) writer.write({.sensor = sensor, .index = index});
    net.run_for(10ms);
  }

  Simulation net;
  SimParticipant here;
  SimParticipant there;
  Writer writer;
  Reader reader;
};

TEST(Topic, ASampleArrivesWithItsIdentityAndTime) {
  Pair pair;
  const Reading sent{1, 2, "three", 4.5, pattern(5000)};
  const dds::SampleIdentity identity = pair.writer.write(sent);
  ASSERT_TRUE(pair.reader.wait_for_data(1s));

  const auto samples = pair.reader.take();
  ASSERT_EQ(samples.size(), 1U);
  EXPECT_EQ(samples[0].data(), sent);
  EXPECT_TRUE(samples[0].info().valid_data);
  EXPECT_EQ(samples[0].identity(), identity);
  EXPECT_EQ(samples[0].related_identity(), dds::SampleIdentity{});
  EXPECT_GT(samples[0].info().source_timestamp.time_since_epoch(), 24h);
  EXPECT_EQ(to_string(identity), to_string(pair.writer.guid()) + "#1");
  EXPECT_GT(pair.here.counters().datagrams_sent, 0U);
  EXPECT_GT(pair.there.counters().datagrams_received, 0U);
}

TEST(Topic, ReadingLeavesSamplesAndTakingRemovesThem) {
  Pair pair;
  pair.publish({1, 2, 3});
  EXPECT_FALSE(pair.reader.read(1)[0].info().was_read);
  EXPECT_TRUE(pair.reader.read(1)[0].info().was_read);
  EXPECT_TRUE(pair.reader.wait_for_data(0s));
  EXPECT_EQ(indices(pair.reader.read()), (Indices{1, 2, 3}));
  EXPECT_FALSE(pair.reader.wait_for_data(1s));
  EXPECT_EQ(indices(pair.reader.take(2)), (Indices{1, 2}));
  EXPECT_EQ(indices(pair.reader.take()), Indices{3});
  EXPECT_TRUE(pair.reader.take().empty());
}

TEST(Topic, AWriterReachesAReaderOfItsOwnParticipant) {
  Pair pair;
  Reader local{pair.here, "readings"};
  ASSERT_TRUE(pair.writer.wait_for_matches(2, 1s));
  pair.publish({1});
  EXPECT_EQ(indices(local.take()), Indices{1});
  EXPECT_EQ(indices(pair.reader.take()), Indices{1});
}

TEST(Topic, OtherDomainsAreNotMatched) {
  Pair pair;
  const SimParticipant stranger = pair.net.add({.domain = 7});
  EXPECT_EQ(stranger.domain(), 7U);
  EXPECT_FALSE((Reader{stranger, "readings"}.wait_for_matches(1, 5s)));
}

TEST(Topic, AnAliasMatchesWhateverTheTypeIsCalled) {
  Pair pair;
  Topic topic{"derived"};
  topic.type_name = "Derived";
  topic.aliases = {"readings"};
  const Reader reader{pair.there, topic};
  EXPECT_TRUE(reader.wait_for_matches(1, 1s));
  EXPECT_EQ(reader.topic().name, "derived");
  EXPECT_EQ(reader.topic().type_name, "Derived");
  EXPECT_EQ(reader.topic().aliases, topic.aliases);
  EXPECT_EQ(pair.writer.topic().type_name, "interop::Reading");
}

TEST(Topic, AMismatchIsKeptWithItsReason) {
  Pair pair;
  const Writer careless{pair.here, "readings", {.reliability = Reliability::best_effort}};
  EXPECT_FALSE(careless.wait_for_matches(1, 1s));
  EXPECT_EQ(pair.reader.mismatches().at(careless.guid()),
            (Mismatch{"RELIABILITY", "best effort", "reliable"}));
}

TEST(Topic, TextFromAPeerIsEscapedInTheLog) {
  Pair pair;
  Topic topic{"readings"};
  topic.type_name = "a\x1b[2J\n{}";
  const Reader reader{pair.net.add({.type_discovery = false, .name = "b\x1b[2J\n{}"}), topic};
  pair.net.run_for(1s);
  EXPECT_EQ(pair.writer.mismatches().at(reader.guid()).requested, R"('a\x1b[2J\x0a{}')");
  EXPECT_GT(lines_with(pair.net.log, R"('a\x1b[2J\x0a{}')"), 0);
  EXPECT_EQ(lines_with(pair.net.log, "\x1b") + lines_with(pair.net.log, "\n"), 0);
}

TEST(Topic, ASampleOfAnotherTypeIsCountedAndSkipped) {
  Pair pair;
  Topic topic{"blobs"};
  topic.aliases = {"headers"};
  DataWriter<Blob> writer{pair.net.add({.type_discovery = false}), topic};
  DataReader<BasicReply> reader{pair.there, "headers"};
  ASSERT_TRUE(writer.wait_for_matches(1, 1s));
  writer.write({});
  writer.write({Octets(28)});  // as long as a header and an empty sequence
  pair.net.run_for(10ms);
  EXPECT_EQ(reader.read().size(), 1U);
  EXPECT_EQ(reader.take().size(), 1U);
  EXPECT_EQ(pair.there.counters().dropped.undecodable_samples, 1U);
  EXPECT_EQ(lines_with(pair.net.log, "is no interop::BasicReply"), 1);
}

TEST(Topic, NamesThatCannotBeAnnouncedAreRefused) {
  Pair pair;
  EXPECT_ERROR(InvalidArgumentError, "empty", Writer{pair.here, ""});
  EXPECT_ERROR(InvalidArgumentError, "at most 251", Reader{pair.here, std::string(252, 'a')});
  EXPECT_ERROR(InvalidArgumentError, "NUL", Reader{pair.here, std::string{"a\0b", 3}});
  EXPECT_ERROR(InvalidArgumentError, "partition", Publisher{pair.here, {std::vector<std::string>(129)}});
}

TEST(Loan, ItsIteratorIsRandomAccess) {
  static_assert(std::random_access_iterator<dds::SampleIterator<Reading>>);
  static_assert(std::ranges::random_access_range<dds::LoanedSamples<Reading>>);
  Pair pair;
  pair.publish({1, 2, 3});
  const auto loan = pair.reader.take();
  auto it = loan.begin();
  EXPECT_EQ(loan.end() - it, 3);
  EXPECT_EQ(it[2].data().index, 3U);
  EXPECT_EQ((it++)->data().index, 1U);
  EXPECT_EQ((++it)->data().index, 3U);
  EXPECT_EQ((it--)->data().index, 3U);
  EXPECT_TRUE(--it == loan.begin());
  EXPECT_TRUE(1 + it == loan.end() - 2);
  EXPECT_TRUE(it < it + 1);
}

TEST(Loan, ItCanBeSharedAndOutlivesItsParticipant) {
  static_assert(!std::copyable<dds::LoanedSamples<Reading>> && std::movable<dds::LoanedSamples<Reading>>);
  dds::SharedSamples<Reading> shared;
  EXPECT_TRUE(shared.empty());
  {
    Pair pair;
    pair.publish({1, 2});
    shared = pair.reader.take();
  }
  const dds::SharedSamples<Reading> copy = shared;
  EXPECT_EQ(&copy[1].data(), &shared[1].data());
  shared = {};
  EXPECT_EQ(copy.size(), 2U);
  EXPECT_EQ(indices(copy), (Indices{1, 2}));
}

TEST(Loan, ACopiedSampleSurvivesItsReturn) {
  Pair pair;
  pair.publish({1});
  auto loan = pair.reader.take();
  const dds::Sample<Reading> kept = loan[0];
  loan.return_loan();
  EXPECT_TRUE(loan.empty());
  EXPECT_EQ(kept.data().index, 1U);
  EXPECT_EQ(kept.identity().writer_guid, pair.writer.guid());
}

TEST(Qos, PartitionsCanBeChangedAtRunTime) {
  Pair pair;
  Publisher publisher{pair.here, {{"north"}}};
  Subscriber subscriber{pair.there, {{"south"}}};
  const Writer writer{publisher, "other"};
  const Reader reader{subscriber, "other"};
  EXPECT_TRUE(publisher.participant() == pair.here);
  EXPECT_TRUE(subscriber.participant() == pair.there);
  EXPECT_FALSE(writer.wait_for_matches(1, 1s));
  EXPECT_EQ(writer.mismatches().at(reader.guid()).policy, "PARTITION");

  subscriber.set_qos({{"no*"}});
  EXPECT_TRUE(writer.wait_for_matches(1, 1s));
  EXPECT_EQ(subscriber.qos(), SubscriberQos{{"no*"}});

  publisher.set_qos({});
  pair.net.run_for(1s);
  EXPECT_TRUE(reader.matches().empty());
  EXPECT_EQ(publisher.qos(), PublisherQos{});
}

TEST(Qos, MutablePoliciesReachThePeer) {
  Pair pair;
  pair.writer.set_qos({.lifespan = 1s, .user_data = {1}});
  pair.reader.set_qos({.latency_budget = 1s, .user_data = {2}});
  pair.publish({1});
  EXPECT_EQ(pair.writer.qos().lifespan, Duration{1s});
  EXPECT_EQ(pair.reader.qos().latency_budget, Duration{1s});
  EXPECT_EQ(pair.reader.matches().at(0).user_data, Octets{1});
  EXPECT_EQ(pair.writer.matches().at(0).user_data, Octets{2});
  EXPECT_EQ(pair.writer.matches().at(0).guid, pair.reader.guid());
  EXPECT_EQ(indices(pair.reader.take()), Indices{1});
}

TEST(Qos, ImmutablePoliciesAreRefusedByName) {
  Pair pair;
  const std::pair<const char*, DataWriterQos> changes[] = {
      {"RELIABILITY", {.reliability = Reliability::best_effort}},
      {"DURABILITY", {.durability = Durability::transient_local}},
      {"HISTORY", {.history = History::keep_last(1)}},
      {"max_blocking_time", {.max_blocking_time = 1ms}},
      {"LIVELINESS", {.liveliness_lease = 1s}},
      {"DATA_REPRESENTATION", {.representation = cdr::Representation::xcdr2}}};
  for (const auto& change : changes) {
    EXPECT_ERROR(ImmutablePolicyError, change.first, pair.writer.set_qos(change.second));
  }
  EXPECT_ERROR(ImmutablePolicyError, "HISTORY", pair.reader.set_qos({.history = History::keep_last(1)}));
  EXPECT_EQ(pair.writer.qos(), DataWriterQos{});
  EXPECT_EQ(pair.reader.qos(), DataReaderQos{});
}

TEST(Qos, WhatCannotBeHonouredIsRefusedByName) {
  Pair pair;
  EXPECT_ERROR(InconsistentPolicyError, "HISTORY",
               Reader{pair.here, "t", {.history = History::keep_last(0)}});
  EXPECT_ERROR(InconsistentPolicyError, "max_history_samples",
               Writer{pair.here, "t", {.history = History::keep_last(5000)}});
  EXPECT_ERROR(InconsistentPolicyError, "LIVELINESS", Writer{pair.here, "t", {.liveliness_lease = 1ms}});
  EXPECT_ERROR(InconsistentPolicyError, "LIFESPAN", pair.writer.set_qos({.lifespan = 0s}));
  EXPECT_ERROR(InvalidArgumentError, "USER_DATA", pair.reader.set_qos({.user_data = Octets(60'001)}));
}

TEST(History, KeepLastCountsEachInstance) {
  Pair pair{{.reader = {.history = History::keep_last(2)}}};
  pair.publish({1}, 1);
  pair.publish({2, 3, 4}, 2);
  EXPECT_EQ(indices(pair.reader.take()), (Indices{1, 3, 4}));
}

TEST(History, OnlyADurableLateReaderGetsTheLastValues) {
  Pair pair{{.writer = {.durability = Durability::transient_local, .history = History::keep_last(1)}}};
  pair.publish({1, 2}, 1);
  pair.publish({3}, 2);
  Reader durable{pair.there, "readings", {.durability = Durability::transient_local}};
  Reader plain{pair.there, "readings"};
  pair.net.run_for(1s);
  EXPECT_EQ(indices(durable.take()), (Indices{2, 3}));
  EXPECT_TRUE(plain.take().empty());
}

TEST(History, AFullOneBlocksTheWriterAndLosesNothing) {
  Pair pair{{.writer = {.max_blocking_time = 300ms}, .limits = {.max_history_samples = 2}}};
  pair.publish({1, 2, 3, 4});
  const auto start = pair.net.now();
  EXPECT_ERROR(TimeoutError, "max_history_samples", pair.writer.write({.index = 5}));
  EXPECT_EQ(pair.net.now() - start, 300ms);
  EXPECT_FALSE(pair.writer.wait_for_acknowledgments(5s));

  EXPECT_EQ(indices(pair.reader.take()), (Indices{1, 2}));
  EXPECT_TRUE(pair.writer.wait_for_acknowledgments(1s));
  pair.publish({6});
  EXPECT_EQ(indices(pair.reader.take()), (Indices{3, 4}));
  pair.net.run_for(10ms);
  EXPECT_EQ(indices(pair.reader.take()), Indices{6});
}

TEST(History, ABestEffortReaderGoesOnAfterALoss) {
  Pair pair{{.reader = {.reliability = Reliability::best_effort}}};
  pair.net.partition(pair.here.address, pair.there.address);
  pair.publish({1});
  pair.net.heal();
  pair.publish({2});
  pair.net.run_for(1s);
  EXPECT_EQ(indices(pair.reader.take()), Indices{2});
}

TEST(History, ASampleIsNeitherKeptNorRepairedAfterItsLifespan) {
  Pair pair{{.writer = {.lifespan = 100ms}}};
  pair.publish({1});
  EXPECT_EQ(indices(pair.reader.read()), Indices{1});
  pair.net.partition(pair.here.address, pair.there.address);
  pair.publish({2});
  pair.net.run_for(200ms);
  pair.net.heal();
  pair.publish({3});
  EXPECT_EQ(indices(pair.reader.take()), Indices{3});
  EXPECT_EQ(pair.here.counters().dropped.expired_samples, 1U);
  EXPECT_EQ(pair.there.counters().dropped.expired_samples, 1U);
}

TEST(History, AnOversizedSampleIsRefused) {
  Pair pair{{.limits = {.max_sample_size = 2000}}};
  EXPECT_ERROR(OutOfResourcesError, "max_sample_size", pair.writer.write({.data = pattern(2000)}));
}

TEST(NondataSamples, TheLastWritersLeavingIsNoticedOnRequest) {
  Pair pair;
  Reader indifferent{pair.there, "readings"};
  Writer second{pair.here, "readings"};
  EXPECT_FALSE(pair.reader.receive_nondata_samples(true));
  ASSERT_TRUE(pair.reader.wait_for_matches(2, 1s));
  for (Writer writer : {pair.writer, second}) writer.write({});
  pair.net.run_for(10ms);
  EXPECT_EQ(pair.reader.take().size() + indifferent.take().size(), 4U);
  second.close();
  EXPECT_FALSE(pair.reader.wait_for_data(5s));
  pair.writer.close();
  ASSERT_TRUE(pair.reader.wait_for_data(5s));
  const dds::SampleInfo info = pair.reader.take()[0].info();
  EXPECT_FALSE(info.valid_data);
  EXPECT_EQ(info.instance_state, dds::InstanceState::no_writers);
  EXPECT_TRUE(indifferent.take().empty());
}

TEST(DataListener, ItHearsOfEarlierAndLaterSamplesUntilRemoved) {
  Pair pair;
  Indices heard;
  pair.publish({1});
  pair.reader.on_data_available([&] { heard = indices(pair.reader.take()); });
  pair.net.run_for(1ms);
  EXPECT_EQ(heard, Indices{1});
  pair.publish({2});
  EXPECT_EQ(heard, Indices{2});
  pair.reader.on_data_available({});
  pair.publish({3});
  EXPECT_EQ(indices(pair.reader.take()), Indices{3});
}

TEST(DataListener, OneThatThrowsIsLoggedAndCalledForTheNextSample) {
  Pair pair;
  int calls = 0;
  pair.reader.on_data_available([&] {
    ++calls;
    throw std::runtime_error{"out of\npaper"};
  });
  pair.publish({1});
  pair.publish({2});
  EXPECT_EQ(calls, 2);
  EXPECT_EQ(lines_with(pair.net.log, R"(error: a listener threw 'out of\x0apaper')"), 1);
}

TEST(DataListener, ItMayDestroyItsReader) {
  Pair pair;
  pair.reader.on_data_available([&] { pair.reader = Reader{nullptr}; });
  pair.publish({1, 2});
  EXPECT_TRUE(pair.reader.is_null());
  EXPECT_TRUE(pair.writer.matches().empty());
}

TEST(Closing, AnEndpointClosesWithItsLastHandle) {
  Pair pair;
  Reader copy = pair.reader;
  EXPECT_TRUE(copy == pair.reader);
  pair.reader = Reader{nullptr};
  pair.publish({1});
  EXPECT_EQ(indices(copy.take()), Indices{1});
  copy = Reader{nullptr};
  pair.net.run_for(10ms);
  EXPECT_TRUE(pair.writer.matches().empty());
}

TEST(Closing, ANullHandleThrows) {
  EXPECT_ERROR(NullReferenceError, "null", DomainParticipant{nullptr}.domain());
  EXPECT_ERROR(NullReferenceError, "null", Publisher{nullptr}.qos());
  EXPECT_ERROR(NullReferenceError, "null", Reader{Subscriber{nullptr}, "readings"});
  EXPECT_ERROR(NullReferenceError, "null", Writer{nullptr}.write({}));
  EXPECT_ERROR(NullReferenceError, "null", Reader{nullptr}.take());
}

TEST(Closing, AWriterFirstRepairsWhatWasLost) {
  Pair pair;
  pair.net.partition(pair.here.address, pair.there.address);
  pair.writer.write({.index = 1});
  pair.net.heal();
  pair.writer.close();
  EXPECT_EQ(indices(pair.reader.take()), Indices{1});
  EXPECT_ERROR(AlreadyClosedError, "endpoint", pair.writer.write({}));
}

TEST(Closing, ItLingersNoLongerThanItsLimit) {
  Pair pair{{.limits = {.max_linger = 70ms}}};
  pair.net.partition(pair.here.address, pair.there.address);
  pair.writer.write({});
  const auto start = pair.net.now();
  pair.here.close();
  EXPECT_EQ(pair.net.now() - start, 70ms);
}

TEST(Closing, AParticipantSaysGoodbyeAndItsEndpointsThrow) {
  Pair pair;
  pair.there.close();
  pair.there.close();
  pair.net.run_for(10ms);
  EXPECT_TRUE(pair.writer.matches().empty());
  EXPECT_ERROR(AlreadyClosedError, "participant", pair.reader.take());
  EXPECT_ERROR(AlreadyClosedError, "participant", pair.reader.wait_for_data(1s));
  EXPECT_ERROR(AlreadyClosedError, "participant", pair.reader.wait_for_matches(1, 1s));
  EXPECT_ERROR(AlreadyClosedError, "participant", pair.reader.matches());
  EXPECT_ERROR(AlreadyClosedError, "participant", pair.reader.set_qos({}));
  EXPECT_ERROR(AlreadyClosedError, "participant", pair.reader.on_data_available([] {}));
  EXPECT_ERROR(AlreadyClosedError, "participant", Writer{pair.there, "readings"});
}

TEST(Closing, PublishersAndSubscribersOfAClosedParticipantThrow) {
  Pair pair;
  Publisher publisher{pair.here};
  pair.here.close();
  EXPECT_ERROR(AlreadyClosedError, "participant", publisher.set_qos({{"north"}}));
  EXPECT_ERROR(AlreadyClosedError, "participant", Subscriber{pair.here});
}

}  // namespace
}  // namespace wirecall::test
