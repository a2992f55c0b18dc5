#include <wirecall/rtps/detail/writer.hpp>

#include "rtps/scripted_peer.hpp"

namespace wirecall::rtps {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;
using testing::Pair;

constexpr EntityId first = route.reader;
constexpr EntityId second{0x304};

class WriterTest : public ScriptedPeer {
 protected:
  void create(Writer::Options options) { writer.emplace(router, route.writer, options); }

  void match(EntityId reader = first, bool durable = false, const Locator& locator = their_locator) {
    writer->match({peer, reader, locator, true, durable});
    flush();
  }

  void match_and_prove(EntityId reader = first, const Locator& locator = their_locator) {
    match(reader, false, locator);
    receive(acknack(1, {}, reader));
  }

  AckNack acknack(std::int64_t base, std::initializer_list<std::uint32_t> offsets = {},
                  EntityId reader = first) {
    return {{reader, route.writer}, set_of(SequenceNumber{base}, offsets), ++count, true};
  }

  Change change(std::size_t size = 8) {
    return {.identity = writer->next_identity(), .payload = Buffer{Octets(size)}};
  }

  /// Forgets what was sent before.
  void write(Change written, std::optional<EntityId> reader = {}) {
    wire.datagrams.clear();
    if (reader) {
      writer->write(std::move(written), std::array{Guid{their_prefix, *reader}}, now);
    } else {
      writer->write(std::move(written), now);
    }
    flush();
  }

  void write_instance(std::uint8_t key, std::uint8_t status = 0) {
    Change written = change();
    written.instance = {key};
    written.qos.status = status;
    write(std::move(written));
  }

  Numbers data_for(EntityId reader = first) const {
    Numbers numbers;
    for (const Data& data : sent<Data>()) {
      if (data.route.reader == reader) numbers.push_back(data.sequence_number.value);
    }
    return numbers;
  }

  Numbers fragments() const {
    Numbers numbers;
    for (const DataFrag& fragment : sent<DataFrag>()) numbers.push_back(fragment.first_fragment);
    return numbers;
  }

  /// First and last number of each.
  std::vector<std::pair<std::int64_t, std::int64_t>> gaps() const {
    std::vector<std::pair<std::int64_t, std::int64_t>> ranges;
    for (const Gap& gap : sent<Gap>()) ranges.emplace_back(gap.start.value, gap.list.base.value - 1);
    return ranges;
  }

  std::optional<Writer> writer{std::in_place, router, route.writer, Writer::Options{}};
};

TEST_F(WriterTest, NeitherSendsNorAnnouncesDataBeforeTheReaderAnswersAHeartbeat) {
  match();
  write(change());
  EXPECT_THAT(data_for(), IsEmpty());
  run_for(1s);
  EXPECT_THAT(data_for(), IsEmpty());
  EXPECT_GE(sent<Heartbeat>().size(), 3U);
  for (const Heartbeat& beat : sent<Heartbeat>()) {
    EXPECT_EQ(beat.last.value, 0);
    EXPECT_FALSE(beat.final);
  }
  receive(acknack(1));
  EXPECT_THAT(data_for(), ElementsAre(1));
  EXPECT_EQ(sent<Heartbeat>().at(0).last.value, 1);
  EXPECT_EQ(wire.datagrams.size(), 1U);
}

TEST_F(WriterTest, AnswersBothPreemptiveFormsButTakesNeitherForProof) {
  match();
  write(change());
  for (const AckNack& preemptive :
       {AckNack{route, {{0}}, 1}, AckNack{route, {{1}}, 0}, AckNack{route, {{1}}, 0}}) {
    receive(preemptive);
    EXPECT_EQ(sent<Heartbeat>().size(), 1U);
    EXPECT_THAT(data_for(), IsEmpty());
  }
}

TEST_F(WriterTest, ResendsOnlyWhatIsAskedForAndFallsSilentOnceAcknowledged) {
  match_and_prove();
  for (int i = 0; i < 4; ++i) write(change());
  receive(acknack(2, {0, 2}));
  EXPECT_THAT(data_for(), ElementsAre(2, 4));
  EXPECT_FALSE(writer->is_acknowledged());
  receive(acknack(5));
  EXPECT_TRUE(writer->is_acknowledged());
  run_for(10s);
  EXPECT_THAT(wire.datagrams, IsEmpty());
}

TEST_F(WriterTest, AcknowledgementOfWhatWasNeverSentDiscardsNothing) {
  match();
  write(change());
  receive(acknack(std::int64_t{1} << 61, {0, 255}));
  EXPECT_THAT(data_for(), ElementsAre(1));
  EXPECT_THAT(gaps(), IsEmpty());
}

TEST_F(WriterTest, VolatileLateJoinerThatAsksForOldSamplesGetsAGap) {
  for (int i = 0; i < 3; ++i) write(change());
  match();
  EXPECT_EQ(sent<Heartbeat>().at(0).first.value, 4);
  receive(acknack(1, {0, 1}));
  EXPECT_THAT(gaps(), ElementsAre(Pair(1, 3)));
  EXPECT_THAT(data_for(), IsEmpty());
}

TEST_F(WriterTest, DurableLateJoinerGetsTheLastValueOfEachLiveInstance) {
  create({.transient_local = true, .depth = 1});
  for (const int key : {1, 2, 3, 2}) write_instance(static_cast<std::uint8_t>(key));
  write_instance(3, InlineQos::disposed);
  match(first, true);
  EXPECT_THAT(data_for(), ElementsAre(1, 4));
  EXPECT_THAT(gaps(), ElementsAre(Pair(2, 3)));
}

TEST_F(WriterTest, DurableReaderThatStartsAfreshIsToldOfEveryNumberItAsksFor) {
  create({.transient_local = true, .depth = 1});
  match(first, true);
  write_instance(1);
  write_instance(2);
  write_instance(2, InlineQos::disposed);
  receive(acknack(4));

  receive(acknack(1, {0, 1, 2}));
  EXPECT_THAT(data_for(), ElementsAre(1));
  receive(acknack(2, {0, 1}));
  EXPECT_THAT(gaps(), ElementsAre(Pair(2, 3)));
}

TEST_F(WriterTest, NumberThatAwaitsItsChangeIsNeverAGap) {
  Change queued = change();
  writer->set_oldest_unwritten(queued.sequence_number());
  match();
  receive(acknack(1, {0}));
  EXPECT_THAT(gaps(), IsEmpty());
  write(std::move(queued));
  EXPECT_THAT(data_for(), ElementsAre(1));
}

TEST_F(WriterTest, KeepLastReplacesAnUnacknowledgedSampleWithAGap) {
  create({.depth = 1});
  match_and_prove();
  write(change());
  write(change());
  receive(acknack(1, {0, 1}));
  EXPECT_THAT(gaps(), ElementsAre(Pair(1, 1)));
  EXPECT_THAT(data_for(), ElementsAre(2));
}

TEST_F(WriterTest, ExpiredSampleBecomesAGap) {
  match_and_prove();
  write(change());
  Change brief = change();
  brief.expiry = now + 10ms;
  write(std::move(brief));
  run_for(10ms);
  receive(acknack(1, {0, 1}));
  EXPECT_THAT(data_for(), ElementsAre(1));
  EXPECT_THAT(gaps(), ElementsAre(Pair(2, 2)));
}

TEST_F(WriterTest, IdleReaderHearsOfDirectedWritesOnlyWithItsNextData) {
  match_and_prove(first);
  match_and_prove(second);
  write(change(), first);
  write(change(), first);
  EXPECT_THAT(data_for(second), IsEmpty());
  EXPECT_THAT(gaps(), IsEmpty());
  run_for(1s);
  for (const Heartbeat& beat : sent<Heartbeat>()) EXPECT_EQ(beat.route.reader, first);

  write(change(), second);
  EXPECT_THAT(gaps(), ElementsAre(Pair(1, 2)));
  EXPECT_EQ(sent<Gap>().at(0).route.reader, second);
  EXPECT_THAT(data_for(second), ElementsAre(3));
  EXPECT_EQ(wire.datagrams.size(), 1U);
}

TEST_F(WriterTest, CycloneReadersAtOneLocatorGetTheSameSamples) {
  constexpr EntityId elsewhere{0x404};
  meet(cyclone_vendor_id);
  match_and_prove(first);
  match_and_prove(second);
  match_and_prove(elsewhere, Locator::udp_v4({192, 0, 2, 3}, 7411));
  write(change(), first);
  EXPECT_THAT(data_for(second), ElementsAre(1));
  EXPECT_THAT(data_for(elsewhere), IsEmpty());
}

TEST_F(WriterTest, NewCycloneReaderIsNotToldToSkipWhatItsSiblingAwaits) {
  meet(cyclone_vendor_id);
  match_and_prove(first);
  write(change());
  match(second);
  EXPECT_EQ(sent<Heartbeat>().back().route.reader, second);
  EXPECT_EQ(sent<Heartbeat>().back().first.value, 1);
}

TEST_F(WriterTest, FullHistoryOfOneReaderBlocksOnlyItsOwnSamplesAndOnlyWhileItAnswers) {
  context.limits.max_history_samples = 2;
  match_and_prove(first);
  match_and_prove(second);
  write(change(), first);
  write(change(), first);
  const Change next = change();
  EXPECT_FALSE(writer->has_room(next, now));
  EXPECT_TRUE(writer->has_room(next, std::array{Guid{their_prefix, second}}, now));

  run_for(900ms);
  receive(acknack(1));
  run_for(900ms);
  EXPECT_FALSE(writer->has_room(next, now));
  run_for(2s);
  EXPECT_TRUE(writer->has_room(next, now));
  write(next);
  EXPECT_EQ(context.counters.dropped.samples_for_silent_readers, 1U);
}

TEST_F(WriterTest, FragmentsLeaveAsTheReaderOpensTheWindow) {
  context.limits.send_window = 3600;
  meet(fast_dds_vendor_id);
  match_and_prove();
  write(change(12000));
  EXPECT_THAT(fragments(), ElementsAre(1, 2, 3));
  run_for(1s);
  EXPECT_THAT(fragments(), IsEmpty());
  // Fast DDS asks for all that it lacks, sent or not.
  receive(NackFrag{route, {1}, set_of(FragmentNumber{2}, {0, 2, 3, 4, 5}), 1});
  EXPECT_THAT(fragments(), ElementsAre(2, 4));
}

TEST_F(WriterTest, TheFirstWindowIsAtMostHalfOfWhatTheReadersSocketHolds) {
  peer->receive_buffer = 8000;
  match_and_prove();
  write(change(12000));
  EXPECT_THAT(fragments(), ElementsAre(1, 2, 3));
}

TEST_F(WriterTest, AWindowThatWasSetIsACeilingAndNoMore) {
  context.limits.send_window = 1'000'000;
  match_and_prove();
  write(change(100'000));
  EXPECT_EQ(fragments().size(), 10U);
}

TEST_F(WriterTest, AFragmentThatIsAskedForAgainAtOnceIsRepeatedOnlyOnce) {
  match_and_prove();
  write(change(10'000));
  run_for(1ms);
  receive(NackFrag{route, {1}, set_of(FragmentNumber{2}, {0}), 1});
  EXPECT_THAT(fragments(), ElementsAre(2));
  receive(NackFrag{route, {1}, set_of(FragmentNumber{2}, {0}), 2});
  EXPECT_THAT(fragments(), IsEmpty());
}

TEST_F(WriterTest, ASilentCycloneReaderGetsAllThatItAskedForBeforeAnyOfItAgain) {
  meet(cyclone_vendor_id);
  match_and_prove();
  write(change(100'000));
  run_for(10ms);
  receive(NackFrag{route, {1}, set_of(FragmentNumber{11}, {0}), 1});
  run_for(10ms);
  // So many losses shrink the window to less than is to be repaired.
  receive(NackFrag{route, {1}, set_of(FragmentNumber{11}, {0, 1, 2, 3, 4, 5, 6, 7, 8, 9}), 2});
  Numbers repairs = fragments();
  ASSERT_LT(repairs.size(), 10U);
  run_for(500ms);
  std::ranges::copy(fragments(), std::back_inserter(repairs));
  repairs.resize(10);
  EXPECT_THAT(repairs, ElementsAre(11, 12, 13, 14, 15, 16, 17, 18, 19, 20));
}

TEST_F(WriterTest, ANeedlessRepairDoesNotMakeWhatLeftBeforeItSeemLost) {
  meet(cyclone_vendor_id);
  match_and_prove();
  write(change(100'000));
  // Cyclone names the fragment that was announced ahead. It is only waiting in a queue, as are those after
  // it.
  now += 1ms;
  receive(NackFrag{route, {1}, set_of(FragmentNumber{2}, {0}), 1});
  run_for(3ms);
  ASSERT_THAT(fragments(), testing::Contains(2));
  now += 1ms;
  receive(NackFrag{route, {1}, set_of(FragmentNumber{7}, {0}), 2});
  EXPECT_THAT(fragments(), testing::Not(testing::Contains(7)));
}

TEST_F(WriterTest, AFastDdsReaderThatLacksTheEndOfASampleIsAskedAgainAtOnce) {
  meet(fast_dds_vendor_id);
  match_and_prove();
  write(change(5000));
  receive(NackFrag{route, {1}, set_of(FragmentNumber{3}, {0, 1}), 1});
  EXPECT_THAT(fragments(), IsEmpty());
  EXPECT_EQ(sent<Heartbeat>().size(), 1U);
}

TEST_F(WriterTest, OnAFastPathOnlyOtherStacksGetSeveralFragmentsInOneDatagram) {
  for (const VendorId vendor : {default_vendor_id, cyclone_vendor_id}) {
    create({});
    router.remove_peer(their_prefix, false);
    meet(vendor);
    match_and_prove();
    std::size_t largest = 0;
    for (std::int64_t number = 1; number < 10; ++number) {
      write(change(10'000));
      for (const DataFrag& fragment : sent<DataFrag>())
        largest = std::max(largest, fragment.data.payload.size());
      now += 100us;
      receive(acknack(number + 1));
    }
    EXPECT_EQ(largest > wire.max_datagram_size({}), vendor == cyclone_vendor_id);
  }
}

TEST_F(WriterTest, EveryFragmentRepeatsTheInlineQos) {
  match_and_prove();
  Change reply = change(3000);
  const InlineQos qos{KeyHash{1}, SampleIdentity{{their_prefix, route.writer}, {4}}, 2, InlineQos::disposed};
  reply.qos = qos;
  write(std::move(reply));
  ASSERT_THAT(fragments(), ElementsAre(1, 2, 3));
  for (const DataFrag& fragment : sent<DataFrag>()) EXPECT_EQ(fragment.data.qos, qos);
  for (const Buffer& datagram : wire.datagrams) EXPECT_LE(datagram.size(), wire.max_datagram_size({}));
}

}  // namespace
}  // namespace wirecall::rtps
