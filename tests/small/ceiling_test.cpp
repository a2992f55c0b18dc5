#include <gtest/gtest.h>

#include <wirecall/rpc.hpp>

#include "common/heap.hpp"
#include "common/simulation.hpp"
#include "common/types.hpp"

namespace wirecall::test {
namespace {

using namespace dds::rpc;

struct Generous : SimpleReplierListener<Blob, Blob> {
  Blob process_request(const dds::Sample<Blob>& /*request*/,
                       const dds::SampleIdentity& /*identity*/) override {
    return {pattern(Limits{}.max_sample_size - 16)};
  }
};

/// The heap that a service holds so long after a crowd has asked for all it can get and has stopped
/// listening.
std::ptrdiff_t held_by_besieged_service(rtps::Nanoseconds after) {
  Simulation network;
  std::optional host = network.add({.log_level = LogLevel::off, .limits = {.max_linger = 0s}});
  Generous generous;
  std::optional<Replier<Blob, Blob>> service{
      ReplierParams{}.domain_participant(*host).simple_replier_listener(&generous)};

  std::vector<Requester<Blob, Blob>> crowd;
  const ParticipantSettings large{.log_level = LogLevel::off,
                                  .limits = {.max_history_bytes = 1 << 20, .send_window = 1 << 20}};
  while (crowd.size() < 60) crowd.emplace_back(RequesterParams{}.domain_participant(network.add(large)));
  network.run_for(1s);
  network.filter = [&](const Packet& packet) {
    return packet.from.ipv4() != host->address || packet.to.port % 2 == 0;
  };
  for (auto& caller : crowd) {
    for (int i = 0; i < 16; ++i) caller.send_request({pattern(i < 4 ? 1 : 30'000)});
  }
  network.run_for(after);
  EXPECT_GT(host->counters().dropped.excess_announcements, 0U);
  EXPECT_GT(host->counters().dropped.unbuffered_samples, 0U);

  // The others hear nothing of its end, so all that is freed is the service's.
  network.kill(host->address);
  const std::ptrdiff_t before = heap_in_use();
  service.reset();
  network.filter = nullptr;
  host.reset();
  return before - heap_in_use();
}

TEST(SmallNode, AServiceUnderSiegeStaysBelowFourMebibytes) {
  for (const auto after : {100ms, 900ms, 3000ms}) {
    const std::ptrdiff_t held = held_by_besieged_service(after);
    std::cout << held << " bytes after " << after.count() << " ms\n";
    EXPECT_GT(held, 1 << 20) << "the siege did not fill it";
    EXPECT_LE(held, 4 << 20);
  }
}

}  // namespace
}  // namespace wirecall::test
