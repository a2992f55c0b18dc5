// Where content filters take effect. What their expressions mean is tested in tests/xtypes.

#include <set>

#include <gmock/gmock.h>

#include <wirecall/rpc.hpp>

#include "common/simulation.hpp"
#include "common/types.hpp"
#include "dds/expect.hpp"

namespace wirecall::test {
namespace {

using testing::ElementsAre;

class ContentFilters : public testing::Test {
 protected:
  ContentFilters() {
    net.filter = [this](const Packet& packet) {
      for (const rtps::Submessage& submessage : submessages(packet)) {
        const auto* const data = std::get_if<rtps::Data>(&submessage);
        if (data != nullptr && !is_builtin(data->route.writer))
          samples_sent.emplace(data->route.reader, data->sequence_number);
      }
      return true;
    };
  }
  ~ContentFilters() override { net.filter = nullptr; }

  /// The indices that have arrived, with 0 for a notice.
  std::vector<std::uint32_t> arrivals(DataReader<Reading>& reader) {
    net.run_for(100ms);
    std::vector<std::uint32_t> found;
    for (const auto sample : reader.take()) found.push_back(sample.data().index);
    return found;
  }

  void write_up_to(std::uint32_t last, std::size_t readers = 1) {
    ASSERT_TRUE(writer.wait_for_matches(readers, 1s));
    for (std::uint32_t index = 1; index <= last; ++index)
      writer.write({1, index, index % 2 == 0 ? "even" : "odd"});
  }

  Simulation net;
  std::set<std::pair<rtps::EntityId, rtps::SequenceNumber>> samples_sent;
  const DomainParticipant here = net.add();
  const DomainParticipant there = net.add();
  DataWriter<Reading> writer{here, "t", {.durability = Durability::transient_local}};
};

TEST_F(ContentFilters, AWriterSendsEachReaderOnlyWhatPasses) {
  DataReader<Reading> reader{there, "t", {.content_filter = {"label = %0 AND index > %1", {"even", "2"}}}};
  DataReader<Reading> other{there, "t", {.content_filter = {"index = 1"}}};
  write_up_to(7, 2);
  EXPECT_THAT(arrivals(reader), ElementsAre(4, 6));
  EXPECT_THAT(arrivals(other), ElementsAre(1));
  EXPECT_EQ(samples_sent.size(), 3U);
  EXPECT_TRUE(writer.wait_for_acknowledgments(1s));
}

TEST_F(ContentFilters, ALateReaderGetsWhatPassesOfTheHistory) {
  write_up_to(6, 0);
  DataReader<Reading> reader{
      there, "t", {.durability = Durability::transient_local, .content_filter = {"index BETWEEN 2 AND 3"}}};
  net.run_for(1s);
  EXPECT_THAT(arrivals(reader), ElementsAre(2, 3));
  EXPECT_EQ(samples_sent.size(), 2U);
}

TEST_F(ContentFilters, AFilterCanBeChangedAndRemoved) {
  DataReader<Reading> reader{there, "t", {.content_filter = {"index < %0", {"2"}}}};
  write_up_to(3);
  EXPECT_THAT(arrivals(reader), ElementsAre(1));
  DataReaderQos qos = reader.qos();
  qos.content_filter.parameters = {"3"};
  reader.set_qos(qos);
  EXPECT_ERROR(InvalidArgumentError, "no member 'indx'", reader.set_qos({.content_filter = {"indx = 1"}}));
  EXPECT_EQ(reader.qos(), qos);
  net.run_for(10ms);
  write_up_to(3);
  EXPECT_THAT(arrivals(reader), ElementsAre(1, 2));
  reader.set_qos({});
  net.run_for(10ms);
  write_up_to(3);
  EXPECT_THAT(arrivals(reader), ElementsAre(1, 2, 3));
}

TEST_F(ContentFilters, AReaderFiltersForItselfWhatAWriterHasNot) {
  DataReader<Reading> reader{there, "t", {.history = History::keep_last(1)}};
  write_up_to(0);
  reader.set_qos({.history = History::keep_last(1), .content_filter = {"index = 2"}});
  write_up_to(3);
  EXPECT_THAT(arrivals(reader), ElementsAre(2)) << "a sample that does not pass displaces none";
  EXPECT_EQ(samples_sent.size(), 3U);
}

TEST_F(ContentFilters, AnotherStacksPatternIsLeftToThatStack) {
  const DomainParticipant foreign = net.add({.vendor_id = {0x57, 0x44}});
  DataReader<Reading> by_number{foreign, "t", {.content_filter = {"index = 2"}}};
  DataReader<Reading> by_pattern{foreign, "t", {.content_filter = {"label LIKE 'e%'"}}};
  write_up_to(3, 2);
  EXPECT_THAT(arrivals(by_number), ElementsAre(2));
  EXPECT_THAT(arrivals(by_pattern), ElementsAre(2));
  EXPECT_EQ(samples_sent.size(), 1 + 3U);
}

TEST_F(ContentFilters, OnlyTheEndOfAnInstanceThatWasSeenIsTold) {
  DataReader<Reading> reader{there, "t", {.content_filter = {"sensor = 1"}}};
  reader.receive_nondata_samples(true);
  write_up_to(1);
  writer.write({2, 2});
  writer.dispose({2});
  writer.dispose({1});
  EXPECT_THAT(arrivals(reader), ElementsAre(1, 0));
}

TEST_F(ContentFilters, AnOwnerWhoseSamplesDoNotPassStillOwns) {
  DataReader<Reading> reader{
      there, "owned", {.ownership = Ownership::exclusive, .content_filter = {"index < 5"}}};
  DataWriter<Reading> weak{here, "owned", {.ownership = Ownership::exclusive}};
  DataWriter<Reading> strong{here, "owned", {.ownership = Ownership::exclusive, .ownership_strength = 1}};
  net.run_for(1s);
  strong.write({1, 9});
  net.run_for(10ms);
  weak.write({1, 1});
  EXPECT_THAT(arrivals(reader), ElementsAre());
}

TEST_F(ContentFilters, CallsHaveNone) {
  const DataReaderQos qos{.content_filter = {"data[0] = 1"}};
  const auto params = dds::rpc::ReplierParams{}.domain_participant(here);
  using Replier = dds::rpc::Replier<Blob, Blob>;
  EXPECT_ERROR(InconsistentPolicyError, "content filter",
               Replier{dds::rpc::ReplierParams{params}.datareader_qos(qos)});
  EXPECT_ERROR(PreconditionNotMetError, "content filter",
               Replier{params}.get_request_datareader().set_qos(qos));
}

}  // namespace
}  // namespace wirecall::test
