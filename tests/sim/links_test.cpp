// Congestion control on simulated links that have a rate, a queue, a delay and random loss.
#include <list>

#include <gtest/gtest.h>

#include <wirecall/dds.hpp>

#include "common/reverser.hpp"
#include "common/simulation.hpp"
#include "dds/expect.hpp"

namespace wirecall::test {
namespace {

constexpr double megabit = 1e6;

double seconds(rtps::Nanoseconds length) { return std::chrono::duration<double>{length}.count(); }

/// A writer that always has more to send, and a reader that takes all.
struct Stream {
  Stream(const SimParticipant& from, const SimParticipant& to, const std::string& topic,
         std::size_t sample_size)
      : sample{pattern(sample_size)}, sender{from}, writer{from, topic}, reader{to, topic} {
    EXPECT_TRUE(writer.wait_for_matches(1, 10s));
  }

  void keep_going() {
    constexpr std::size_t backlog = 2'500'000;
    for (const auto taken : reader.take()) delivered += taken.data().data.size();
    for (; written < delivered + backlog; written += sample.data.size()) writer.write(sample);
  }

  Blob sample;
  SimParticipant sender;
  DataWriter<Blob> writer;
  DataReader<Blob> reader;
  std::size_t written = 0;
  std::size_t delivered = 0;
};

class Links : public testing::Test {
 protected:
  void TearDown() override { EXPECT_EQ(lines_with(network.log, "lost participant"), 0); }

  /// The switch port that leads to `sink`.
  Simulation::Link& bottleneck(double megabits, std::size_t queue, rtps::Nanoseconds round_trip = 200us) {
    network.faults.delay = round_trip / 2;
    return network.downlinks[sink.address] = {megabits * megabit, queue};
  }

  Stream& add_stream(std::size_t sample_size = 100'000) {
    return streams.emplace_back(network.add(), sink, "stream" + std::to_string(streams.size()), sample_size);
  }

  /// Returns each stream's payload in that time, in Mbit/s.
  std::vector<double> run_for(rtps::Nanoseconds length) {
    std::vector<double> rates;
    for (const Stream& stream : streams) rates.push_back(-static_cast<double>(stream.delivered));
    for (const rtps::Instant end = network.now() + length; network.now() < end; network.run_for(10ms))
      std::ranges::for_each(streams, &Stream::keep_going);
    auto rate = rates.begin();
    for (Stream& stream : streams) {
      stream.keep_going();
      *rate = (*rate + static_cast<double>(stream.delivered)) * 8 / megabit / seconds(length);
      std::cout << *rate++ << " Mbit/s\n";
    }
    return rates;
  }

  Simulation network;
  SimParticipant sink = network.add();
  std::list<Stream> streams;
};

TEST_F(Links, ALongFastPathIsFilled) {
  for (const std::size_t queue : {64'000U, 625'000U}) {
    const Simulation::Link& link = bottleneck(100, queue, 50ms);
    add_stream();
    EXPECT_GE(run_for(8s).front(), 80) << "with a queue of " << queue;
    EXPECT_LE(link.offered_bytes, streams.front().delivered * 5 / 4);
    streams.clear();
  }
}

TEST_F(Links, RandomLossIsNotTakenForCongestion) {
  for (const rtps::Nanoseconds round_trip : {1ms, 10ms, 50ms}) {
    for (const std::size_t sample_size : {1200U, 100'000U}) {
      bottleneck(20, 64'000, round_trip).loss = 0.02;
      add_stream(sample_size);
      EXPECT_GE(run_for(5s).front(), 0.7 * 20)
          << rtps::to_string(round_trip) << ", samples of " << sample_size;
      streams.clear();
    }
  }
}

struct Shared {
  double megabits;
  std::size_t queue;
  rtps::Nanoseconds round_trip;
};

class SharedLink : public Links, public testing::WithParamInterface<Shared> {};

TEST_P(SharedLink, FourSendersThatStartInTurnGetSharesWithinAFactorOfTwo) {
  bottleneck(GetParam().megabits, GetParam().queue, GetParam().round_trip);
  while (streams.size() < 4) {
    add_stream(20'000);
    run_for(700ms);
  }
  const std::vector<double> rates = run_for(8s);
  EXPECT_LE(std::ranges::max(rates), 2 * std::ranges::min(rates));
  EXPECT_GE(rates[0] + rates[1] + rates[2] + rates[3], 0.75 * GetParam().megabits);
}

INSTANTIATE_TEST_SUITE_P(, SharedLink,
                         testing::Values(Shared{10, 32'000, 200us}, Shared{10, 500'000, 200us},
                                         Shared{50, 48'000, 1ms}, Shared{20, 100'000, 20ms},
                                         Shared{20, 1'000'000, 50ms}));

TEST_F(Links, WhenTheRateFallsTenfoldTheSenderFollowsWithinASecondAndComesBack) {
  for (const auto& [round_trip, queue] : {std::pair{1ms, 48'000U}, {20ms, 250'000U}, {50ms, 64'000U}}) {
    Simulation::Link& link = bottleneck(100, queue, round_trip);
    add_stream(20'000);
    run_for(1500ms);
    link.bits_per_second /= 10;
    run_for(1s);
    const Simulation::Link before = link;
    EXPECT_GE(run_for(1s).front(), 7.5);
    EXPECT_LE(static_cast<double>(link.offered_bytes - before.offered_bytes) * 8, 1.1 * link.bits_per_second);
    EXPECT_LE(link.queued_bytes(network.now()), 32'000U);
    link.bits_per_second *= 10;
    run_for(1s);
    EXPECT_GE(run_for(500ms).front(), 70) << rtps::to_string(round_trip);
    streams.clear();
  }
}

TEST_F(Links, NoLeaseRunsOutOnALinkThatIsSlowAndFull) {
  bottleneck(0.5, 16'000);
  while (streams.size() < 4) add_stream(20'000);
  for (const double rate : run_for(60s)) EXPECT_GT(rate, 0.02);
}

TEST_F(Links, AMegabyteEachWayTakesLittleMoreThanItsBytes) {
  for (const auto& [megabits, queue] : {std::pair{10.0, 32'000U}, {100.0, 48'000U}}) {
    const SimParticipant client = network.add();
    const Simulation::Link& out = bottleneck(megabits, queue);
    const Simulation::Link& back = network.downlinks[client.address] = out;
    const Reverser<> service{dds::rpc::ReplierParams{}.domain_participant(sink)};
    dds::rpc::Requester<Blob, Blob> requester{dds::rpc::RequesterParams{}.domain_participant(client)};
    const Octets data = pattern(1'000'000);
    const rtps::Instant start = network.now();
    EXPECT_TRUE(requester.send_request_async({data}).get().data().data == reversed(data));
    const double factor = seconds(network.now() - start) / (16 / megabits);
    std::cout << factor << " times the payload's time\n";
    EXPECT_LE(factor, 1.18);
    EXPECT_LE(out.offered_bytes + back.offered_bytes, 2'400'000U);
    EXPECT_LE(out.overflows + back.overflows, 15U) << "1% of the datagrams";
  }
}

TEST_F(Links, ASmallCallPassesALargeSampleOfTheSameParticipant) {
  bottleneck(10, 200'000);
  const Stream& stream = add_stream(1'000'000);
  const Reverser<> service{dds::rpc::ReplierParams{}.domain_participant(sink)};
  dds::rpc::Requester<Blob, Blob> requester{dds::rpc::RequesterParams{}.domain_participant(stream.sender)};
  requester.wait_for_service();
  run_for(200ms);
  for (int i = 0; i < 50; ++i) {
    const rtps::Instant start = network.now();
    requester.send_request_async({}).get();
    EXPECT_LE(network.now() - start, 30ms);
  }
}

TEST_F(Links, AReaderThatTakesNothingDoesNotHoldUpTheOtherWritersOfItsPath) {
  bottleneck(10, 64'000);
  const SimParticipant full = network.add({.limits = {.max_history_samples = 2}});
  network.downlinks[full.address] = network.downlinks[sink.address];
  const SimParticipant sender = network.add();
  const DataReader<Blob> stuck{full, "stuck"};
  DataWriter<Blob> writer{sender, "stuck"};
  ASSERT_TRUE(writer.wait_for_matches(1, 1s));
  for (int i = 0; i < 100; ++i) writer.write({pattern(20'000)});
  network.run_for(2s);
  for (int i = 0; i < 1000; ++i) writer.write({pattern(100)});
  network.run_for(200ms);
  streams.emplace_back(sender, full, "flowing", 100'000);
  EXPECT_GE(run_for(5s).front(), 7.5);
}

TEST_F(Links, AFullSocketHoldsBestEffortSamplesBackAndLosesNone) {
  const SimParticipant sender = network.add();
  const Simulation::Link& interface = network.uplinks[sender.address] = {100 * megabit, 250'000};
  DataWriter<Blob> writer{sender, "frames", {.reliability = Reliability::best_effort}};
  DataReader<Blob> reader{sink, "frames", {.reliability = Reliability::best_effort}};
  network.run_for(100ms);
  for (int i = 0; i < 5; ++i) writer.write({pattern(1'000'000)});
  for (int i = 0; i < 2000; ++i) writer.write({pattern(1000)});
  network.run_for(700ms);
  EXPECT_EQ(reader.take().size(), 2005U);
  EXPECT_EQ(interface.overflows, 0U);
}

TEST_F(Links, KeepLastSkipsFramesAndFillsTheLinkWithWholeOnes) {
  const SimParticipant sender = network.add();
  network.uplinks[sender.address] = {10 * megabit, 250'000};
  DataWriter<Blob> writer{sender, "frames", {.history = History::keep_last(1)}};
  DataReader<Blob> reader{sink, "frames"};
  ASSERT_TRUE(writer.wait_for_matches(1, 1s));
  Blob frame{pattern(500'000)};
  for (frame.data[0] = 0; frame.data[0] < 25; ++frame.data[0]) {
    writer.write(frame);
    network.run_for(200ms);
  }
  EXPECT_GE(reader.take().size(), 10U) << "the link has room for 11";
  network.run_for(1s);
  const auto last = reader.take();
  ASSERT_FALSE(last.empty());
  EXPECT_EQ(last[last.size() - 1].data().data[0], 24);
}

TEST_F(Links, TheCountersShowAPathsRoundTripRateAndLoss) {
  bottleneck(20, 64'000, 10ms).loss = 0.02;
  const Stream& stream = add_stream();
  run_for(3s);
  const std::vector<Counters::Path> paths = stream.sender.counters().paths;
  ASSERT_EQ(paths.size(), 1U);
  EXPECT_EQ(paths[0].address, "198.18.0.1:7411");
  EXPECT_NEAR(seconds(paths[0].least_round_trip), 0.010, 0.002);
  EXPECT_GE(paths[0].round_trip, paths[0].least_round_trip);
  EXPECT_NEAR(static_cast<double>(paths[0].bytes_per_second) * 8 / megabit, 18, 3);
  EXPECT_NEAR(static_cast<double>(paths[0].lost) / static_cast<double>(paths[0].sent), 0.02, 0.01);
}

}  // namespace
}  // namespace wirecall::test
