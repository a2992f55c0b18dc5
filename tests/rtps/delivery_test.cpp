#include <numeric>
#include <random>

#include <gmock/gmock.h>

#include <wirecall/dds.hpp>

#include "common/simulation.hpp"
#include "common/types.hpp"

namespace wirecall::test {
namespace {

using testing::ElementsAre;
using Indices = std::vector<std::uint32_t>;

Indices first(std::size_t count) {
  Indices indices(count);
  std::iota(indices.begin(), indices.end(), 0U);
  return indices;
}

Indices take_indices(DataReader<Reading>& reader) {
  Indices indices;
  for (const auto sample : reader.take()) indices.push_back(sample.data().index);
  return indices;
}

struct Options {
  std::uint64_t seed = 1;
  Simulation::Faults faults;
  ParticipantSettings settings;
  std::size_t mtu = 1500;
  DataWriterQos writer;
  DataReaderQos reader;
};

/// A writer and a reader on two hosts, matched.
struct Stream {
  explicit Stream(const Options& options = {})
      : net{options.seed},
        sender{net.add(options.settings, {.mtu = options.mtu})},
        receiver{net.add(options.settings, {.mtu = options.mtu})},
        writer{sender, "readings", options.writer},
        reader{receiver, "readings", options.reader} {
    net.faults = options.faults;
    EXPECT_TRUE(writer.wait_for_matches(1, 60s));
    EXPECT_TRUE(reader.wait_for_matches(1, 60s));
  }
  // Closing sends, and a filter may refer to what is already gone.
  ~Stream() { net.filter = nullptr; }

  void write(std::uint32_t count, std::size_t size = 0) {
    for (; count > 0; --count) writer.write({.index = written++, .data = pattern(size)});
  }

  bool carries_intact(const Octets& data) {
    writer.write({.data = data});
    return reader.wait_for_data(60s) && reader.take()[0].data().data == data;
  }

  Simulation net;
  SimParticipant sender;
  SimParticipant receiver;
  DataWriter<Reading> writer;
  DataReader<Reading> reader;
  std::uint32_t written = 0;
};

TEST(Delivery, RepairsBackOffOnAPathThatLosesOnlyTheLargeDatagrams) {
  Stream stream;
  stream.net.filter = [](const Packet& packet) { return packet.datagram.size() < 1000; };
  stream.write(1, 3000);
  stream.net.run_for(5s);
  EXPECT_LT(stream.sender.counters().retransmissions, 100U);
  EXPECT_LT(stream.sender.counters().datagrams_sent, 300U);

  stream.net.filter = nullptr;
  EXPECT_TRUE(stream.reader.wait_for_data(3s));
}

TEST(Delivery, ASilentReaderHasAcknowledgedNothing) {
  Stream stream;
  stream.net.partition(stream.sender.address, stream.receiver.address);
  stream.write(1);
  EXPECT_FALSE(stream.writer.wait_for_acknowledgments(3s));
}

TEST(Delivery, ASmallSampleLimitDoesNotKeepOutDiscovery) {
  Stream stream{{.settings = {.limits = {.max_sample_size = 64}}}};
  EXPECT_TRUE(stream.carries_intact(pattern(8)));
}

TEST(Delivery, ReliableSamplesArriveOnceAndInOrderOnABadNetwork) {
  for (std::uint64_t seed = 1; seed <= 20; ++seed) {
    SCOPED_TRACE(seed);
    Stream stream{{.seed = seed, .faults = {.loss = 0.3, .duplication = 0.1, .reordering = 0.2}}};
    for (std::size_t round = 0; round < 5; ++round) stream.write(6, round * 900);
    ASSERT_TRUE(stream.writer.wait_for_acknowledgments(60s));
    EXPECT_EQ(take_indices(stream.reader), first(30));
  }
}

TEST(Delivery, BestEffortSamplesKeepTheirOrderAndAreNeverResent) {
  Stream stream{{.reader = {.reliability = Reliability::best_effort}}};
  stream.net.run_for(1s);
  stream.net.faults = {.loss = 0.2, .duplication = 0.2, .reordering = 0.2};
  stream.write(200);
  stream.net.run_for(1s);
  const Indices indices = take_indices(stream.reader);
  EXPECT_THAT(indices.size(), testing::AllOf(testing::Gt(80U), testing::Lt(180U)));
  EXPECT_EQ(std::ranges::adjacent_find(indices, std::greater_equal{}), indices.end());
  EXPECT_EQ(stream.sender.counters().retransmissions, 0U);
}

TEST(Delivery, BestEffortSampleLargerThanTheWindowArrives) {
  Stream stream{{.reader = {.reliability = Reliability::best_effort}}};
  EXPECT_TRUE(stream.carries_intact(pattern(500'000)));
}

TEST(Delivery, KeepLastWriterNeverBlocksAndItsNewestSamplesArrive) {
  Stream stream{{.writer = {.history = History::keep_last(2), .max_blocking_time = 0s}}};
  stream.net.partition(stream.sender.address, stream.receiver.address);
  stream.write(10);
  stream.net.heal();
  ASSERT_TRUE(stream.writer.wait_for_acknowledgments(5s));
  EXPECT_THAT(take_indices(stream.reader), ElementsAre(8, 9));
}

TEST(Delivery, OnlyADurableLateJoinerGetsOldSamples) {
  Stream stream{{.writer = {.durability = Durability::transient_local}}};
  stream.write(3);
  const SimParticipant late = stream.net.add();
  DataReader<Reading> durable{late, "readings", {.durability = Durability::transient_local}};
  DataReader<Reading> forgetful{late, "readings"};
  ASSERT_TRUE(stream.writer.wait_for_matches(3, 1s));
  stream.write(1);
  ASSERT_TRUE(stream.writer.wait_for_acknowledgments(1s));
  EXPECT_EQ(take_indices(durable), first(4));
  EXPECT_THAT(take_indices(forgetful), ElementsAre(3));
}

TEST(Delivery, SizesAroundEveryBoundaryArriveIntact) {
  // Each range is wider than what a Reading adds to its data.
  const std::pair<std::size_t, std::size_t> mtu_and_boundary[] = {
      {1500, 40},       {1500, 1200},   {1500, 2400},  {1500, 65536},
      {576, 256 * 276}, {65536, 65228}, {65536, 65536}};
  for (const auto& [mtu, boundary] : mtu_and_boundary) {
    Stream stream{{.faults = {.loss = 0.05}, .mtu = mtu}};
    for (std::size_t size = boundary - 40; size <= boundary + 2; size += 3) {
      ASSERT_TRUE(stream.carries_intact(pattern(size))) << size << " bytes, MTU " << mtu;
    }
    EXPECT_THAT(stream.net.log, testing::Each(testing::Not(testing::StartsWith("warning"))));
  }
}

TEST(Delivery, SixteenMegabytesCrossALossyNetworkWithinTheWindowAndOnlyLostPiecesTravelTwice) {
  Stream stream{{.settings = {.limits = {.send_window = 192 << 10}}}};
  std::mt19937 random{1};
  std::size_t lost = 0;
  std::size_t largest = 0;
  std::size_t most_ahead = 0;
  rtps::FragmentNumber confirmed = 0;
  stream.net.filter = [&](Packet& packet) {
    const bool passes = random() % 20 != 0;
    largest = std::max(largest, packet.datagram.size());
    for (const rtps::Submessage& submessage : submessages(packet)) {
      if (const auto* nack = std::get_if<rtps::NackFrag>(&submessage); nack != nullptr && passes) {
        confirmed = nack->missing.base - 1;
      } else if (const auto* piece = std::get_if<rtps::DataFrag>(&submessage)) {
        lost += passes ? 0 : 1;
        if (piece->first_fragment <= confirmed) continue;
        most_ahead =
            std::max(most_ahead, std::size_t{piece->first_fragment - 1 - confirmed} * piece->fragment_size);
      }
    }
    return passes;
  };
  ASSERT_TRUE(stream.carries_intact(pattern(std::size_t{16} << 20)));
  EXPECT_GT(lost, 500U);
  EXPECT_LE(stream.sender.counters().retransmissions, lost + lost / 10);
  EXPECT_LT(most_ahead, 192U << 10);
  EXPECT_LE(largest, 1472U);
  // The simulator refuses a datagram above the MTU before the filter sees it.
  EXPECT_THAT(stream.net.log, testing::Each(testing::Not(testing::HasSubstr("cannot send"))));
}

TEST(Delivery, DeadReaderDoesNotHoldUpALiveOne) {
  Stream stream;
  const SimParticipant doomed = stream.net.add();
  const DataReader<Reading> dead{doomed, "readings"};
  ParticipantSettings small;
  small.limits.max_history_samples = 8;
  DataWriter<Reading> writer{stream.net.add(small), "readings"};
  ASSERT_TRUE(writer.wait_for_matches(2, 1s));
  stream.net.filter = [&](Packet& packet) { return packet.from.ipv4() != doomed.address; };

  const rtps::Instant start = stream.net.now();
  for (std::uint32_t index = 0; index < 100; ++index) writer.write({.index = index});
  stream.net.run_for(10ms);
  EXPECT_EQ(take_indices(stream.reader), first(100));
  EXPECT_LT(stream.net.now() - start, 2100ms);
  stream.net.filter = nullptr;
}

TEST(Delivery, FullReaderHoldsTheWriterBackQuietlyAndLosesNothing) {
  Options options;
  options.settings.limits.max_history_samples = 10;
  Stream stream{options};
  stream.write(20);
  const std::uint64_t before = stream.sender.counters().datagrams_sent;
  for (int i = 0; i < 3; ++i) EXPECT_THROW(stream.writer.write({}), dds::core::TimeoutError);
  EXPECT_LT(stream.sender.counters().datagrams_sent - before, 50U);

  EXPECT_EQ(take_indices(stream.reader), first(10));
  EXPECT_THAT(take_indices(stream.reader), ElementsAre(10, 11, 12, 13, 14, 15, 16, 17, 18, 19));
  EXPECT_TRUE(stream.writer.wait_for_acknowledgments(1ms));
  EXPECT_EQ(stream.sender.counters().retransmissions, 0U);
}

TEST(Delivery, RepairTimerFollowsTheRoundTrip) {
  for (const rtps::Nanoseconds delay : std::array<rtps::Nanoseconds, 4>{50us, 5ms, 50ms, 250ms}) {
    SCOPED_TRACE(delay.count());
    Stream stream{{.faults = {.delay = delay}}};
    // Waiting for the acknowledgement would ask for it, and so do the timer's work.
    const auto exchange = [&] {
      const rtps::Instant start = stream.net.now();
      EXPECT_TRUE(stream.carries_intact({}));
      const rtps::Nanoseconds taken = stream.net.now() - start;
      stream.net.run_for(1s);
      return taken;
    };
    for (int i = 0; i < 20; ++i) exchange();

    int heartbeats = 0;
    stream.net.filter = [&](Packet& packet) {
      heartbeats += carries<rtps::Heartbeat>(packet) ? 1 : 0;
      return true;
    };
    exchange();
    EXPECT_EQ(heartbeats, 1) << "the timer fired before the answer could come";

    bool dropped = false;
    stream.net.filter = [&](Packet& packet) {
      return !carries<rtps::Data>(packet) || std::exchange(dropped, true);
    };
    // A round trip for the timer, one for question and answer, and half of one for the repair.
    EXPECT_LT(exchange(), 6 * delay + 2ms);
    EXPECT_EQ(stream.sender.counters().retransmissions, 1U);
  }
}

TEST(Delivery, WriterThatReturnsAfterItsLeaseDeliversNothingTwice) {
  Stream stream{{.writer = {.durability = Durability::transient_local},
                 .reader = {.durability = Durability::transient_local}}};
  stream.write(3);
  ASSERT_TRUE(stream.writer.wait_for_acknowledgments(1s));
  stream.net.partition(stream.sender.address, stream.receiver.address);
  ASSERT_TRUE(stream.net.run_until([&] { return stream.reader.matches().empty(); }, 11s));
  stream.write(1);
  stream.net.heal();
  stream.net.run_for(5s);
  EXPECT_EQ(take_indices(stream.reader), first(4));
}

/// Every kind of datagram that a fresh pair of participants exchanges.
std::vector<Packet> record_traffic(Stream& stream) {
  std::vector<Packet> packets;
  stream.net.filter = [&](Packet& packet) {
    packets.push_back(packet);
    return packets.size() % 4 != 0;
  };
  DataReader<Reading> reader{stream.receiver, "other"};
  DataWriter<Reading> writer{stream.sender, "other", {.liveliness_lease = 1s}};
  EXPECT_TRUE(writer.wait_for_matches(1, 5s));
  writer.write({});
  writer.write({.data = pattern(5000)});
  EXPECT_TRUE(writer.wait_for_acknowledgments(5s));
  stream.write(1, 3000);
  EXPECT_TRUE(stream.writer.wait_for_acknowledgments(5s));
  stream.net.filter = nullptr;
  return packets;
}

TEST(BadInput, TruncatedDatagramsAreCountedAndHarmNothing) {
  Stream stream;
  const std::vector<Packet> packets = record_traffic(stream);
  std::size_t sent = 0;
  for (const Packet& packet : packets) {
    if (packet.to.ipv4() != stream.receiver.address) continue;
    for (std::size_t size = 0; size < packet.datagram.size(); ++size, ++sent) {
      stream.net.send(packet.from, packet.to, packet.datagram.bytes().first(size));
    }
    stream.net.run_for(1ms);
  }
  EXPECT_GT(stream.receiver.counters().dropped.malformed_messages, sent * 9 / 10);
  stream.write(1);
  ASSERT_TRUE(stream.writer.wait_for_acknowledgments(1s));
  EXPECT_EQ(take_indices(stream.reader), first(2));
}

TEST(BadInput, MutatedDatagramsAreCountedAndLeaveTheParticipantAbleToServeOthers) {
  for (std::uint32_t seed = 1; seed <= 4; ++seed) {
    SCOPED_TRACE(seed);
    Stream stream{{.seed = seed}};
    const std::vector<Packet> packets = record_traffic(stream);
    std::mt19937 random{seed};
    for (int i = 0; i < 2000; ++i) {
      Packet packet = packets[random() % packets.size()];
      const std::size_t headers = std::min<std::size_t>(packet.datagram.size(), 300);
      for (auto changes = 1 + random() % 3; changes > 0; --changes) {
        packet.datagram.data()[random() % headers] =
            static_cast<std::uint8_t>(random() % 3 == 0 ? 0xff : random());
      }
      stream.net.send(packet.from, packet.to, packet.datagram.bytes());
      stream.net.run_for(200us);
    }
    EXPECT_GT(stream.receiver.counters().dropped.malformed_messages, 100U);

    // Forged numbers can spoil the exchange between the two, which only authentication would prevent.
    DataReader<Reading> reader{stream.receiver, "fresh"};
    DataWriter<Reading> writer{stream.net.add(), "fresh"};
    ASSERT_TRUE(writer.wait_for_matches(1, 1s));
    writer.write({});
    EXPECT_TRUE(reader.wait_for_data(1s));
  }
}

}  // namespace
}  // namespace wirecall::test
