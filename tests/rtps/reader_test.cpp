#include <numeric>

#include <wirecall/rtps/detail/reader.hpp>

#include "rtps/scripted_peer.hpp"

namespace wirecall::rtps {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

constexpr std::int64_t enormous = std::int64_t{1} << 61;
constexpr Guid their_writer{their_prefix, route.writer};

class ReaderTest : public ScriptedPeer, public Reader::Listener {
 protected:
  ReaderTest() { std::iota(sample.begin(), sample.end(), std::uint8_t{0}); }

  void match(bool reliable = true) {
    reader.match({peer, route.writer, their_locator, reliable});
    flush();
  }

  bool on_change(Change& change) override {
    if (delivered.size() == room) return false;
    delivered.push_back(change.sequence_number().value);
    last = change;
    return true;
  }

  Data data(std::int64_t number) const { return {route, {number}, {}, sample}; }
  DataFrag fragment(std::int64_t number, FragmentNumber place, std::uint16_t size = 8) const {
    return {
        {route, {number}, {}, Bytes{sample}.subspan(std::size_t{place - 1} * size, size)}, place, size, 32};
  }
  Heartbeat heartbeat(std::int64_t from, std::int64_t to) { return {route, {from}, {to}, ++count}; }
  AckNack answer() const { return sent<AckNack>().at(0); }
  Octets last_payload() const { return {last.payload.bytes().begin(), last.payload.bytes().end()}; }

  Octets sample = Octets(32);
  std::size_t room = 1000;
  Numbers delivered;
  Change last;
  Reader reader{router, route.reader, *this};
};

TEST_F(ReaderTest, DeliversInOrderAndOnceAndAsksOnlyForWhatIsMissing) {
  match();
  receive(data(3), data(1), data(1), data(3), heartbeat(1, 4));
  EXPECT_THAT(delivered, ElementsAre(1));
  EXPECT_THAT(members(answer().missing), ElementsAre(2, 4));
  receive(data(4), data(2), data(2));
  EXPECT_THAT(delivered, ElementsAre(1, 2, 3, 4));
  EXPECT_EQ(context.reorder_bytes, 0U);
}

TEST_F(ReaderTest, AsksAnotherStackOnceAndAgainOnlyWhenTheAnswerHasComeOrIsOverdue) {
  meet(cyclone_vendor_id);
  match();
  receive(data(1), heartbeat(1, 1));
  receive(data(5), heartbeat(1, 5));
  EXPECT_THAT(members(answer().missing), ElementsAre(2, 3, 4));
  receive(heartbeat(1, 5));
  EXPECT_THAT(members(answer().missing), IsEmpty());
  receive(data(2), data(4));
  EXPECT_THAT(members(answer().missing), ElementsAre(3));
  run_for(1s);
  EXPECT_THAT(members(answer().missing), ElementsAre(3));
}

TEST_F(ReaderTest, BestEffortDropsWhatIsLateAndNeverSpeaks) {
  match(false);
  receive(fragment(1, 1), data(3), data(2), data(4), heartbeat(1, 9));
  EXPECT_THAT(delivered, ElementsAre(3, 4));
  EXPECT_THAT(wire.datagrams, IsEmpty());
  EXPECT_EQ(context.reorder_bytes, 0U);
}

TEST_F(ReaderTest, AsksFastDdsForAHeartbeatWithBaseZeroAndARisingCount) {
  meet(fast_dds_vendor_id);
  match();
  EXPECT_EQ(answer().missing.base.value, 0);
  EXPECT_EQ(answer().count, 1U);
  run_for(1s);
  EXPECT_EQ(answer().missing.base.value, 0);
  EXPECT_EQ(answer().count, 2U);
}

TEST_F(ReaderTest, AsksOthersWithBaseOneAndCountZeroUntilOneComes) {
  meet(cyclone_vendor_id);
  match();
  receive(data(1));
  run_for(1s);
  EXPECT_EQ(answer().missing.base.value, 1);
  for (const AckNack& acknack : sent<AckNack>()) EXPECT_EQ(acknack.count, 0U);
  EXPECT_FALSE(reader.is_proven(their_writer));

  receive(heartbeat(1, 1));
  EXPECT_EQ(answer().count, 1U);
  EXPECT_TRUE(reader.is_proven(their_writer));
  run_for(10s);
  EXPECT_THAT(wire.datagrams, IsEmpty());
}

TEST_F(ReaderTest, AnswersARepeatedHeartbeatOnce) {
  match();
  const Heartbeat repeated = heartbeat(1, 1);
  receive(repeated);
  EXPECT_EQ(sent<AckNack>().size(), 1U);
  receive(repeated);
  EXPECT_THAT(wire.datagrams, IsEmpty());
}

TEST_F(ReaderTest, IgnoresWhatIsForAnotherReaderOrParticipant) {
  match();
  receive(Data{{EntityId{0x904}, route.writer}, {1}, {}, sample});
  Buffer elsewhere = datagram_of(data(1));
  elsewhere.data()[24] = 9;  // in the INFO_DST
  router.receive(elsewhere.bytes(), their_locator, now);
  EXPECT_THAT(delivered, IsEmpty());
  receive(Data{{EntityId::unknown, route.writer}, {1}, {}, sample});
  EXPECT_THAT(delivered, ElementsAre(1));
}

TEST_F(ReaderTest, GapReleasesWhatWaitedBehindIt) {
  match();
  receive(data(4), data(6), Gap{route, {2}, set_of(SequenceNumber{4}, {1})});
  EXPECT_THAT(delivered, IsEmpty());
  receive(data(1));
  EXPECT_THAT(delivered, ElementsAre(1, 4, 6));
}

TEST_F(ReaderTest, EnormousGapIsPassedInOneStep) {
  match();
  receive(Gap{route, {2}, {{enormous}}}, data(enormous), data(1));
  EXPECT_THAT(delivered, ElementsAre(1, enormous));
}

TEST_F(ReaderTest, EnormousHeartbeatCostsOneBitmapAndIsAskedAboutEverMoreRarely) {
  match();
  receive(heartbeat(1, enormous));
  EXPECT_EQ(members(answer().missing).size(), 256U);
  run_for(60s);
  EXPECT_LT(wire.datagrams.size(), 70U);
  receive(heartbeat(enormous, enormous), data(enormous));
  EXPECT_THAT(delivered, ElementsAre(enormous));
}

TEST_F(ReaderTest, KeepsOnlySoManyEarlySamplesAndAsksForTheRestLater) {
  context.limits.max_reorder_samples = 2;
  match();
  receive(data(2), data(3), data(4), heartbeat(1, 4));
  EXPECT_EQ(context.counters.dropped.unbuffered_samples, 1U);
  receive(data(1));
  EXPECT_THAT(delivered, ElementsAre(1, 2, 3));
  run_for(1s);
  EXPECT_THAT(members(answer().missing), ElementsAre(4));
}

TEST_F(ReaderTest, EarlySamplesLeaveRoomForTheOneTheyAwait) {
  context.limits.max_reorder_bytes = 2 * sample.size();
  match();
  receive(data(2), data(3));
  EXPECT_EQ(context.reorder_bytes, sample.size());
  receive(fragment(1, 1, 16), fragment(1, 2, 16));
  EXPECT_THAT(delivered, ElementsAre(1, 2));
}

TEST_F(ReaderTest, KeepsOnlySoManyEarlyGaps) {
  context.limits.max_reorder_samples = 2;
  match();
  receive(Gap{route, {2}, set_of(SequenceNumber{3}, {1, 3})}, heartbeat(1, 6));
  EXPECT_THAT(members(answer().missing), ElementsAre(1, 3, 5, 6));
}

TEST_F(ReaderTest, UnmatchingFreesWhatWasHeld) {
  match();
  receive(data(2), fragment(3, 1));
  EXPECT_EQ(context.reorder_bytes, 2 * sample.size());
  reader.unmatch(their_writer);
  EXPECT_EQ(context.reorder_bytes, 0U);
}

TEST_F(ReaderTest, AsksForMissingFragmentsAndTakesInlineQosFromAnyOfThem) {
  match();
  receive(fragment(1, 4), fragment(1, 2), heartbeat(1, 1));
  EXPECT_THAT(members(answer().missing), IsEmpty());
  EXPECT_THAT(members(sent<NackFrag>().at(0).missing), ElementsAre(1, 3));
  DataFrag first = fragment(1, 1);
  first.data.qos.key_hash = KeyHash{7};
  receive(first, fragment(1, 2), fragment(1, 3));
  EXPECT_EQ(last_payload(), sample);
  EXPECT_EQ(last.qos, first.data.qos);
}

TEST_F(ReaderTest, FragmentWithWrongSizesDoesNotShutOutTheRightOnes) {
  match();
  DataFrag stray = fragment(1, 1);
  stray.sample_size = 4000;
  receive(stray, fragment(1, 1), fragment(1, 2, 16), fragment(1, 1, 16));
  EXPECT_EQ(last_payload(), sample);
  EXPECT_EQ(context.counters.dropped.malformed_messages, 2U);
  EXPECT_EQ(context.reorder_bytes, 0U);
}

TEST_F(ReaderTest, WholeSampleReplacesItsFragments) {
  match();
  receive(fragment(1, 2), fragment(2, 2), data(2), data(1));
  EXPECT_THAT(delivered, ElementsAre(1, 2));
  EXPECT_EQ(context.reorder_bytes, 0U);
}

TEST_F(ReaderTest, SkipsAnOversizedSampleWithoutReservingRoomForIt) {
  match();
  DataFrag huge = fragment(1, 1);
  context.limits.max_sample_size = 100;
  huge.sample_size = 101;
  receive(huge, huge);
  EXPECT_EQ(context.reorder_bytes, 0U);
  receive(data(2));
  EXPECT_THAT(delivered, ElementsAre(2));
  EXPECT_EQ(context.counters.dropped.oversized_samples, 1U);
}

TEST_F(ReaderTest, WhenFullNeitherAcknowledgesNorAsksUntilResumed) {
  room = 1;
  match();
  receive(data(1), data(2), heartbeat(1, 3));
  run_for(1s);
  receive(heartbeat(1, 3));
  EXPECT_EQ(answer().missing.base.value, 2);
  EXPECT_THAT(members(answer().missing), IsEmpty());

  room = 9;
  reader.resume();
  flush();
  EXPECT_THAT(delivered, ElementsAre(1, 2));
  EXPECT_THAT(members(sent<AckNack>().back().missing), ElementsAre(3));
}

}  // namespace
}  // namespace wirecall::rtps
