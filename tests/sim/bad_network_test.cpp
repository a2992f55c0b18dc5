// Whole participants, from their first announcement, on a network that loses, reorders and duplicates.

#include <map>
#include <random>

#include <gtest/gtest.h>

#include <wirecall/rpc.hpp>

#include "common/seeds.hpp"
#include "common/simulation.hpp"
#include "common/types.hpp"

namespace wirecall::test {
namespace {

template <class TReq, class TRep>
class Story : dds::rpc::SimpleReplierListener<TReq, TRep> {
 public:
  explicit Story(std::uint64_t seed) : random_{seed}, network_{seed} {
    // A third of the seeds get the worst; the others anything up to it.
    network_.faults = {.loss = seed % 3 == 0 ? 0.3 : 0.3 * fraction(),
                       .duplication = 0.05 + 0.25 * fraction(),
                       .reordering = 0.05 + 0.25 * fraction(),
                       .delay = std::chrono::microseconds{20 << below(9)}};
  }

  void play() {
    const std::size_t clients = 1 + below(3);
    for (std::size_t i = 0; i < clients; ++i) {
      requesters_.emplace_back(dds::rpc::RequesterParams{}.domain_participant(add_host()));
    }
    // Some requests are made before there is a service.
    make_calls(below(4));
    const dds::rpc::Replier<TReq, TRep> replier{dds::rpc::ReplierParams{}
                                                    .domain_participant(add_host())
                                                    .template simple_replier_listener<TReq, TRep>(this)};
    make_calls(12);

    for (Call& call : calls_) ASSERT_EQ(reply_to(call), reversed(call.data));
    // Time for any duplicate that is still on its way.
    network_.run_for(2s);
    EXPECT_EQ(handled_.size(), calls_.size());
    for (const auto& [data, times] : handled_) EXPECT_EQ(times, 1);
    for (auto& requester : requesters_) EXPECT_TRUE(requester.take_replies().empty());
  }

 private:
  /// Its reply comes by the future, or if it has none by polling.
  struct Call {
    dds::rpc::Requester<TReq, TRep> requester;
    Octets data;
    dds::rpc::future<dds::Sample<TRep>> future;
    dds::SampleIdentity identity;
  };

  std::size_t below(std::size_t limit) { return random_() % limit; }
  double fraction() { return static_cast<double>(below(1001)) / 1000; }

  SimParticipant add_host() {
    SimParticipant participant = network_.add();
    network_.add_random_links(participant.address, random_);
    return participant;
  }

  void make_calls(std::size_t count) {
    for (std::size_t i = 0; i < count; ++i) {
      Call& call = calls_.emplace_back(requesters_[below(requesters_.size())],
                                       pattern(1 + below(below(4) != 0   ? 100
                                                         : below(8) != 0 ? 8000
                                                                         : 100'000)));
      call.data.front() = static_cast<std::uint8_t>(calls_.size());
      if (below(2) == 0) {
        call.future = call.requester.send_request_async({.data = call.data});
      } else {
        call.identity = call.requester.send_request({.data = call.data});
      }
      // In a burst, spread out, or one after the other.
      if (below(3) == 0) network_.run_for(network_.faults.delay * below(100));
      if (below(3) == 0 && call.future.valid()) call.future.wait_for(1s);
    }
  }

  static Octets reply_to(Call& call) {
    if (call.future.valid()) return call.future.get().data().data;
    dds::Sample<TRep> reply;
    EXPECT_TRUE(call.requester.receive_reply(reply, call.identity));
    return reply.data().data;
  }

  TRep process_request(const dds::Sample<TReq>& request, const dds::SampleIdentity& /*identity*/) override {
    ++handled_[request.data().data];
    return {.data = reversed(request.data().data)};
  }

  std::mt19937_64 random_;
  Simulation network_;
  std::vector<dds::rpc::Requester<TReq, TRep>> requesters_;
  std::vector<Call> calls_;
  std::map<Octets, int> handled_;
};

class BadNetwork : public testing::TestWithParam<std::uint64_t> {};

TEST_P(BadNetwork, EveryRequestIsHandledOnceAndEveryReplyArrives) {
  for (const std::uint64_t seed : seeds_of(GetParam(), 1200, {9927})) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    EXPECT_NO_THROW(seed % 2 == 0 ? (Story<Blob, Blob>{seed}.play())
                                  : (Story<BasicRequest, BasicReply>{seed}.play()));
    if (HasFailure()) return;
  }
}

INSTANTIATE_TEST_SUITE_P(Seeds, BadNetwork, testing::Range(std::uint64_t{0}, seed_shards));

}  // namespace
}  // namespace wirecall::test
