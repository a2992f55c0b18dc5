// Writers that the application itself must keep alive.

#include <gmock/gmock.h>

#include <wirecall/dds.hpp>

#include "common/simulation.hpp"
#include "common/types.hpp"
#include "dds/expect.hpp"

namespace wirecall::test {
namespace {

/// The parameter says whether the reader is in the writer's own participant.
class ManualLiveliness : public testing::TestWithParam<bool> {
 protected:
  DataWriter<Reading> writer_with(Liveliness kind) {
    DataWriter<Reading> writer{here, "t", {.liveliness_lease = 1s, .liveliness = kind}};
    EXPECT_TRUE(writer.wait_for_matches(1, 1s));
    return writer;
  }

  /// Whether the writer is alive after five leases, in which that is done twice in each.
  bool is_kept_alive_by(const std::function<void()>& action) {
    for (int i = 0; i < 10; ++i) {
      action();
      net.run_for(500ms);
    }
    return reader.matches().at(0).is_alive;
  }

  Simulation net;
  const DomainParticipant here = net.add();
  const DomainParticipant there = GetParam() ? here : net.add();
  DataReader<Reading> reader{there, "t", {.history = History::keep_last(1)}};
  DataWriter<Reading> other{here, "other"};
};

TEST_P(ManualLiveliness, ByTopicNeedsTheWriterItself) {
  auto writer = writer_with(Liveliness::manual_by_topic);
  EXPECT_TRUE(reader.matches().at(0).is_alive);
  EXPECT_FALSE(is_kept_alive_by([] {}));
  EXPECT_TRUE(is_kept_alive_by([&] { writer.assert_liveliness(); }));
  EXPECT_FALSE(is_kept_alive_by([&] { here.assert_liveliness(); }));
  EXPECT_TRUE(is_kept_alive_by([&] { writer.write({}); }));
  EXPECT_FALSE(is_kept_alive_by([&] { other.write({}); }));
}

TEST_P(ManualLiveliness, ByParticipantTakesAnySignOfTheApplication) {
  const auto writer = writer_with(Liveliness::manual_by_participant);
  EXPECT_FALSE(is_kept_alive_by([] {}));
  EXPECT_TRUE(is_kept_alive_by([&] { here.assert_liveliness(); }));
  EXPECT_FALSE(is_kept_alive_by([] {}));
  EXPECT_TRUE(is_kept_alive_by([&] { other.write({}); }));
  EXPECT_TRUE(is_kept_alive_by([&] { other.assert_liveliness(); }));
}

TEST_P(ManualLiveliness, AnInstanceLosesAWriterThatFallsSilent) {
  reader.receive_nondata_samples(true);
  auto writer = writer_with(Liveliness::manual_by_topic);
  writer.write({1});
  net.run_for(900ms);
  EXPECT_TRUE(reader.take()[0].info().valid_data);
  ASSERT_TRUE(reader.wait_for_data(200ms));
  EXPECT_EQ(reader.take()[0].info().instance_state, dds::InstanceState::no_writers);
}

TEST_P(ManualLiveliness, ReachesBestEffortAndFilteringReaders) {
  reader = {there, "t", {.reliability = Reliability::best_effort, .content_filter = {"index > 5"}}};
  net.run_for(1s);
  auto writer = writer_with(Liveliness::manual_by_topic);
  EXPECT_TRUE(is_kept_alive_by([&] { writer.assert_liveliness(); }));
  EXPECT_TRUE(is_kept_alive_by([&] { writer.write({}); }));
}

TEST_P(ManualLiveliness, IsRequestedAndFixed) {
  const DataReader<Reading> demanding{there, "other", {.liveliness = Liveliness::manual_by_participant}};
  net.run_for(1s);
  EXPECT_EQ(demanding.mismatches().at(other.guid()).policy, "LIVELINESS");
  EXPECT_ERROR(ImmutablePolicyError, "LIVELINESS",
               other.set_qos({.liveliness = Liveliness::manual_by_topic}));
}

INSTANTIATE_TEST_SUITE_P(InOneParticipant, ManualLiveliness, testing::Bool());

TEST(ManualLivelinessMessages, AreFewHoweverOftenTheApplicationAsserts) {
  Simulation net;
  const DomainParticipant here = net.add();
  const DataReader<Reading> reader{net.add(), "t"};
  const DataWriter<Reading> writer{
      here, "t", {.liveliness_lease = 8s, .liveliness = Liveliness::manual_by_participant}};
  net.run_for(5s);
  const std::uint64_t before = here.counters().datagrams_sent;
  for (int i = 0; i < 2000; ++i) {
    here.assert_liveliness();
    net.run_for(1ms);
  }
  EXPECT_LT(here.counters().datagrams_sent - before, 20U);
}

}  // namespace
}  // namespace wirecall::test
