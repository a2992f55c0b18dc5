// What Cyclone DDS means by samples that other stacks do not send: old ones, and a value with a dispose.
#include <thread>

#include <gmock/gmock.h>

#include <wirecall/dds.hpp>

#include "common/main.hpp"
#include "interop/meddled_transport.hpp"
#include "interop/readings.hpp"
#include "process.hpp"

namespace wirecall::test {
namespace {

/// The parameter is how many hours our clock is ahead of Cyclone's.
class CycloneWriter : public testing::TestWithParam<int> {
 protected:
  void start(const char* qos) {
    writer.emplace(std::vector<std::string>{CYCLONE_PEER, "obey", topic, qos});
    ASSERT_EQ(writer->read_line(), "ready");
  }

  void order(const std::string& line) {
    writer->write_line(line);
    EXPECT_EQ(writer->read_line(), "done") << line;
  }

  /// The writer's clock is known only to within the time that a datagram takes, on a machine that may be
  /// busy.
  static void let_samples_grow_old() { std::this_thread::sleep_for(500ms); }

  /// Has the sample 9 written once the reader is sure to get it, and returns the indices of all that came
  /// before.
  std::vector<std::uint32_t> all_that_comes(DataReader<Reading>& reader) {
    EXPECT_TRUE(reader.wait_for_matches(1, 30s));
    order("write 9 8");
    std::vector<std::uint32_t> indices;
    while (reader.wait_for_data(30s)) {
      for (const auto sample : reader.take()) {
        if (sample.data().index == 9) return indices;
        indices.push_back(sample.data().index);
      }
    }
    ADD_FAILURE() << "the last sample did not come";
    return indices;
  }

  const std::string topic = unique_name("Readings");
  std::optional<support::Process> writer;
  Meddling meddling{std::chrono::hours{GetParam()}};
};

TEST_P(CycloneWriter, KeepsItsHistoryFromAVolatileReaderAndGivesItToADurableOne) {
  start("transient-local");
  for (const char* line : {"write 0 8", "write 1 100000", "write 2 8"}) order(line);
  let_samples_grow_old();
  const DomainParticipant participant = MeddledTransport::participant_with(meddling);
  DataReader<Reading> reader{participant, topic};
  EXPECT_THAT(all_that_comes(reader), testing::IsEmpty());
  DataReader<Reading> durable{participant, topic, {.durability = Durability::transient_local}};
  EXPECT_THAT(all_that_comes(durable), testing::ElementsAre(0, 1, 2));
}

// As when a service restarts: the writer still holds what the old reader has not acknowledged.
TEST_P(CycloneWriter, GivesANewReaderNothingThatWasWrittenForAnEarlierOne) {
  start("reliable");
  const Meddling deaf{.loses_samples = true};
  const DataReader<Reading> earlier{MeddledTransport::participant_with(deaf), topic};
  for (const char* line : {"match", "write 0 8", "write 1 8"}) order(line);
  let_samples_grow_old();
  DataReader<Reading> reader{MeddledTransport::participant_with(meddling), topic};
  EXPECT_THAT(all_that_comes(reader), testing::IsEmpty());
}

TEST_P(CycloneWriter, DeliversAFirstSampleThatWasLostBeforeItsFirstHeartbeat) {
  start("transient-local");
  order("write 0 8");
  let_samples_grow_old();
  meddling.loses_samples = true;
  DataReader<Reading> reader{MeddledTransport::participant_with(meddling), topic};
  for (const char* line : {"match", "write 1 8", "write 2 8"}) order(line);
  // Long enough for those two to arrive, and be lost.
  EXPECT_FALSE(reader.wait_for_data(100ms));
  meddling.loses_samples = false;
  EXPECT_THAT(all_that_comes(reader), testing::ElementsAre(1, 2));
}

INSTANTIATE_TEST_SUITE_P(, CycloneWriter, testing::Values(0, 1, -1), [](const auto& test) {
  return test.param == 0 ? "WithTheSameClock" : test.param > 0 ? "WithASlowerClock" : "WithAFasterClock";
});

TEST(Cyclone, WritesAValueAndDisposesOfItsInstanceInOneSample) {
  const std::string topic = unique_name("Readings");
  support::Process writer{{CYCLONE_PEER, "obey", topic, "reliable"}};
  DataReader<Reading> with_states{DomainParticipant::shared(), topic};
  with_states.receive_nondata_samples(true);
  DataReader<Reading> plain{DomainParticipant::shared(), topic};
  ASSERT_TRUE(with_states.wait_for_matches(1, 30s) && plain.wait_for_matches(1, 30s));

  for (const auto& [index, size] : {std::pair{1U, 8U}, {2U, 100'000U}}) {
    writer.write_line("writedispose " + std::to_string(index) + " " + std::to_string(size));
    ASSERT_TRUE(with_states.wait_for_data(30s) && plain.wait_for_data(30s));
    const auto both = with_states.take();
    ASSERT_EQ(both.size(), 2U);
    EXPECT_TRUE(both[0].info().valid_data && both[0].data() == reading(index, size));
    EXPECT_EQ(both[1].info().instance_state, dds::InstanceState::disposed);
    EXPECT_EQ(both[1].info().instance, both[0].info().instance);
    EXPECT_EQ(both[1].data().sensor, reading(index, 0).sensor);
    const auto value = plain.take();
    ASSERT_EQ(value.size(), 1U);
    EXPECT_TRUE(value[0].data() == reading(index, size));
  }
}

}  // namespace
}  // namespace wirecall::test
