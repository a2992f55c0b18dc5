// Every number that the protocol counts up, near the end of its range.
#include <wirecall/dds/detail/node.hpp>

#include "call.hpp"
#include "faults/desk.hpp"
#include "served_call.hpp"

namespace wirecall::test {
namespace {

class NearTheEnd : public WithClient {
 protected:
  static void set_origins(const DomainParticipant& participant, rtps::Count count, std::int64_t number) {
    detail::Node& node = *detail::Access::core(participant);
    const auto lock = node.lock();
    node.context().count_origin = count;
    node.context().number_origin = {number};
  }
};

TEST_F(NearTheEnd, CountsAndSequenceNumbersWrapWithoutADelayOrALoss) {
  for (const std::int64_t end : {std::int64_t{1} << 31, std::int64_t{1} << 32}) {
    for (const double loss : {0.0, 0.1}) {
      const SimParticipant calling = network.add();
      const SimParticipant serving = network.add();
      for (const SimParticipant& it : {calling, serving})
        set_origins(it, static_cast<rtps::Count>(end - 40), end - 40);
      Desk desk;
      const Service service{desk, ServiceParams{}.domain_participant(serving)};
      Client caller{ClientParams{}.domain_participant(calling)};
      timed_call(caller);
      network.faults.loss = loss;
      network.filter = [](const Packet& packet) {
        for (const rtps::Submessage& submessage : submessages(packet)) {
          const auto* heartbeat = std::get_if<rtps::Heartbeat>(&submessage);
          const auto* acknack = std::get_if<rtps::AckNack>(&submessage);
          EXPECT_FALSE(heartbeat != nullptr && heartbeat->count == 0);
          EXPECT_FALSE(acknack != nullptr && acknack->count == 0 && acknack->missing.base.value > 1);
        }
        return true;
      };
      for (std::uint32_t id = 0; id < 100; ++id) {
        const Octets data = pattern(id % 10 == 0 ? 400'000 : 10);
        const rtps::Instant start = network.now();
        EXPECT_TRUE(caller.run(id, data).data == reversed(data));
        EXPECT_LE(network.now() - start, 400ms);
      }
      EXPECT_EQ(desk.begun.size(), 101U);
      network.faults.loss = 0;
    }
  }
}

TEST_F(NearTheEnd, AFeedGoesOnPastFourBillionResults) {
  Instance one{network, "one"};
  CallContext served{nullptr};
  one.make_feed = [&]() -> Feed<std::uint32_t> {
    served = this_call();
    for (std::uint32_t i = 0; i < 1000; ++i) co_yield i;
  };
  Feed<std::uint32_t> feed = client.count(0);
  settle();

  // The feed is now waiting for credit, so both ends can be moved on alike.
  constexpr std::uint32_t skipped = ~std::uint32_t{0} - 300;
  auto& calling = *static_cast<detail::Call&>(*detail::OutcomeAccess::outcome(feed)).feed;
  auto& serving = *detail::Access::core(served)->feed;
  for (std::uint32_t* count :
       {&calling.received, &calling.taken, &calling.granted, &serving.granted, &serving.sent})
    *count += skipped;

  std::uint32_t expected = 0;
  for (const std::uint32_t result : feed) EXPECT_EQ(result, expected++);
  EXPECT_EQ(expected, 1000U);
}

}  // namespace
}  // namespace wirecall::test
