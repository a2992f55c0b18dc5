// The policies that are about instances and time.

#include <gmock/gmock.h>

#include <wirecall/dds.hpp>

#include "common/simulation.hpp"
#include "common/types.hpp"
#include "dds/expect.hpp"

namespace wirecall::test {
namespace {

using testing::ElementsAre;

class Policies : public testing::Test {
 protected:
  DataWriter<Reading> writer_at(const DomainParticipant& participant, const DataWriterQos& qos) {
    DataWriter<Reading> writer{participant, "t", qos};
    EXPECT_TRUE(writer.wait_for_matches(1, 1s));
    return writer;
  }

  /// The indices that have arrived, with 0 for a notice.
  std::vector<std::uint32_t> arrivals(DataReader<Reading>& reader, Duration after = 10ms) {
    net.run_for(after.to_chrono());
    std::vector<std::uint32_t> found;
    for (const auto sample : reader.take()) found.push_back(sample.data().index);
    return found;
  }

  Simulation net;
  const SimParticipant a = net.add();
  const SimParticipant b = net.add();
  const SimParticipant c = net.add();
};

TEST_F(Policies, EachInstanceIsReadFromItsStrongestWriterUntilThatLetsGo) {
  DataReader<Reading> reader{c, "t", {.ownership = Ownership::exclusive}};
  reader.receive_nondata_samples(true);
  auto weak = writer_at(a, {.ownership = Ownership::exclusive, .ownership_strength = 1});
  auto strong = writer_at(b, {.ownership = Ownership::exclusive, .ownership_strength = 2});
  weak.write({1, 1});
  EXPECT_THAT(arrivals(reader), ElementsAre(1));
  strong.write({1, 2});
  EXPECT_THAT(arrivals(reader), ElementsAre(2));
  weak.write({1, 3});
  weak.dispose({1});
  weak.write({2, 4});
  EXPECT_THAT(arrivals(reader), ElementsAre(4));
  strong.unregister_instance({1});
  EXPECT_THAT(arrivals(reader), ElementsAre()) << "it still has a writer";
  weak.write({1, 5});
  EXPECT_THAT(arrivals(reader), ElementsAre(5));

  DataWriterQos stronger = weak.qos();
  stronger.ownership_strength = 3;
  weak.set_qos(stronger);
  net.run_for(10ms);
  strong.write({1, 6});
  EXPECT_THAT(arrivals(reader), ElementsAre());
  weak.close();
  net.run_for(1s);
  reader.take();
  strong.write({1, 7});
  EXPECT_THAT(arrivals(reader), ElementsAre(7));
}

TEST_F(Policies, TransientAndPersistentWritersKeepTheirHistoryUntilTheyCloseAndSaySo) {
  for (const Durability kind : {Durability::transient, Durability::persistent}) {
    DataWriter<Reading> writer{a, "t", {.durability = kind, .history = History::keep_last(1)}};
    writer.write({1, 1});
    writer.write({1, 2});
    DataReader<Reading> late{b, "t", {.durability = Durability::transient}};
    EXPECT_THAT(arrivals(late, 1s), ElementsAre(2));
    DataReader<Reading> demanding{c, "t", {.durability = Durability::persistent}};
    EXPECT_EQ(arrivals(demanding, 1s).size(), kind == Durability::persistent ? 1U : 0U);
    writer.close();
    DataReader<Reading> too_late{b, "t", {.durability = kind}};
    EXPECT_THAT(arrivals(too_late, 1s), ElementsAre());
  }
  EXPECT_EQ(lines_with(net.log, "only in memory and until it closes"), 2);
}

TEST_F(Policies, OfEquallyStrongWritersTheOneWithTheLowestGuidOwns) {
  for (int pair = 0; pair < 16; ++pair) {
    DataReader<Reading> reader{c, "t", {.ownership = Ownership::exclusive}};
    std::array writers{writer_at(net.add(), {.ownership = Ownership::exclusive}),
                       writer_at(net.add(), {.ownership = Ownership::exclusive})};
    // The standard's GUID_t is compared octet by octet.
    std::ranges::sort(writers, {}, &Endpoint::guid);
    writers[1].write({1, 1});
    EXPECT_THAT(arrivals(reader), ElementsAre(1));
    writers[0].write({1, 2});
    EXPECT_THAT(arrivals(reader), ElementsAre(2));
    writers[1].write({1, 3});
    EXPECT_THAT(arrivals(reader), ElementsAre());
  }
}

TEST_F(Policies, AMissedDeadlineIsCountedAtBothEndsAndCostsTheOwnership) {
  DataReader<Reading> reader{c, "t", {.deadline = 100ms, .ownership = Ownership::exclusive}};
  auto weak = writer_at(a, {.deadline = 100ms, .ownership = Ownership::exclusive});
  auto strong = writer_at(b, {.deadline = 100ms, .ownership = Ownership::exclusive, .ownership_strength = 2});
  strong.write({1, 1});
  EXPECT_THAT(arrivals(reader, 90ms), ElementsAre(1));
  EXPECT_EQ(reader.missed_deadlines() + strong.missed_deadlines(), 0U);
  net.run_for(160ms);
  weak.write({1, 2});
  EXPECT_THAT(arrivals(reader), ElementsAre(2));
  EXPECT_EQ(reader.missed_deadlines(), 2U);
  EXPECT_EQ(strong.missed_deadlines(), 2U);
  weak.dispose({1});
  net.run_for(1s);
  EXPECT_EQ(reader.missed_deadlines() + weak.missed_deadlines(), 2U);
}

TEST_F(Policies, AWriterThatIsNotHeardWithinItsLeaseIsNotAlive) {
  DataReader<Reading> reader{c, "t", {.liveliness_lease = 1s}};
  reader.receive_nondata_samples(true);
  auto writer = writer_at(a, {.liveliness_lease = 300ms});
  writer.write({1, 1});
  EXPECT_THAT(arrivals(reader, 2s), ElementsAre(1));
  EXPECT_TRUE(reader.matches().at(0).is_alive);
  net.partition(a.address, c.address);
  EXPECT_THAT(arrivals(reader, 400ms), ElementsAre(0));
  EXPECT_FALSE(reader.matches().at(0).is_alive);
}

TEST_F(Policies, ATimeBasedFilterThinsEachInstanceAndAReliableReaderGetsTheLast) {
  DataReader<Reading> reliable{b, "t", {.minimum_separation = 100ms}};
  DataReader<Reading> best_effort{
      c, "t", {.reliability = Reliability::best_effort, .minimum_separation = 100ms}};
  auto writer = writer_at(a, {});
  net.run_for(1s);
  for (std::uint32_t index = 1; index <= 3; ++index) writer.write({1, index});
  writer.write({2, 4});
  EXPECT_THAT(arrivals(reliable, 90ms), ElementsAre(1, 4));
  EXPECT_THAT(arrivals(reliable, 20ms), ElementsAre(3));
  writer.write({1, 5});
  writer.dispose({1});
  EXPECT_THAT(arrivals(reliable, 1s), ElementsAre());
  EXPECT_THAT(arrivals(best_effort), ElementsAre(1, 4, 5));
}

TEST_F(Policies, ThatContradictEachOtherAreRefused) {
  EXPECT_ERROR(InconsistentPolicyError, "TIME_BASED_FILTER",
               DataReader<Reading>{a, "t", {.deadline = 1s, .minimum_separation = 2s}});
  EXPECT_ERROR(InconsistentPolicyError, "DEADLINE", DataWriter<Reading>{a, "t", {.deadline = 0s}});
  EXPECT_ERROR(ImmutablePolicyError, "OWNERSHIP",
               DataWriter<Reading>{a, "t"}.set_qos({.ownership = Ownership::exclusive}));
}

}  // namespace
}  // namespace wirecall::test
