// The controller alone. What it achieves with whole participants is tested in tests/sim/links_test.cpp.
#include <deque>

#include <gtest/gtest.h>

#include <wirecall/rtps/detail/bundling.hpp>

namespace wirecall::rtps {
namespace {

using namespace std::chrono_literals;

constexpr std::size_t packet = 1472;

class Congestion : public testing::Test {
 protected:
  /// Sends all that it may through a bottleneck with an endless queue. Each datagram is reported by itself.
  void run_for(Nanoseconds length, double bytes_per_second, Nanoseconds round_trip) {
    const Nanoseconds spacing{static_cast<std::int64_t>(1e9 * packet / bytes_per_second)};
    for (const Instant end = now + length; now < end;) {
      for (; !flight.empty() && flight.front().second <= now; flight.pop_front()) {
        control.on_delivered(packet);
        control.on_report(flight.front().first, false, now);
      }
      while (control.next_departure(now) <= now) {
        busy_until = std::max(busy_until, now) + spacing;
        flight.emplace_back(control.on_sent(packet, now), busy_until + round_trip);
      }
      now = std::min(control.next_departure(now), flight.empty() ? never : flight.front().second);
    }
  }

  void lose_oldest() {
    control.on_lost(packet, flight.front().first, now);
    flight.pop_front();
  }

  Instant now{1h};
  Instant busy_until;
  CongestionControl control{{packet, 1 << 20}};
  /// With the time of each one's report.
  std::deque<std::pair<CongestionControl::Departure, Instant>> flight;
};

TEST_F(Congestion, TenDatagramsMayLeaveAtOnceAndThenAnAcknowledgementIsNeeded) {
  for (int i = 0; i < 10; ++i) {
    ASSERT_EQ(control.next_departure(now), now);
    control.on_sent(packet, now);
  }
  EXPECT_EQ(control.next_departure(now), never);
  control.on_forgotten(packet);
  EXPECT_EQ(control.next_departure(now), now);
}

TEST_F(Congestion, TheWindowIsWhatThePathCarriesAndASmallSurplus) {
  run_for(1s, 12.5e6, 20ms);
  EXPECT_GE(control.window(), 250'000U);
  EXPECT_LE(control.window(), 300'000U);
  EXPECT_NEAR(control.delivery_rate(), 12.5e6, 0.5e6);
  EXPECT_LT(control.least_round_trip(), 21ms);
}

TEST_F(Congestion, ASenderThatHasLittleToSayGainsNoWindow) {
  const std::size_t first = control.window();
  for (int i = 0; i < 1000; ++i) {
    ASSERT_EQ(control.next_departure(now), now);
    const CongestionControl::Departure departure = control.on_sent(100, now);
    control.on_delivered(100);
    control.on_report(departure, false, now += 1ms);
  }
  EXPECT_EQ(control.window(), first);
}

TEST_F(Congestion, LossCostsOnlyPartOfTheSurplusAndOnlyOnceInARoundTrip) {
  run_for(1s, 12.5e6, 20ms);
  const std::size_t before = control.window();
  lose_oldest();
  EXPECT_LT(control.window(), before);
  EXPECT_GE(control.window(), 250'000U);

  for (int i = 0; i < 50; ++i) lose_oldest();
  EXPECT_GE(control.window(), 250'000U) << "these had left before the first braking";
}

TEST_F(Congestion, OneLateReportDoesNotLengthenTheTimerButALastingDelayDoes) {
  run_for(1s, 1e8, 1ms);
  control.on_round_trip(1s, now);
  EXPECT_LT(control.likely_round_trip(), 30ms);
  for (int i = 0; i < 5; ++i) control.on_round_trip(1s, now);
  EXPECT_EQ(control.likely_round_trip(), 1s);
}

TEST_F(Congestion, ARestartForgetsThePathButNotWhatIsOnItsWay) {
  run_for(1s, 12.5e6, 20ms);
  const std::size_t in_flight = control.bytes_in_flight();
  control.restart();
  EXPECT_EQ(control.window(), 10 * packet);
  EXPECT_EQ(control.least_round_trip(), 0ns);
  EXPECT_EQ(control.bytes_in_flight(), in_flight);
}

TEST_F(Congestion, BundlesAreNotForAPathThatIsUnknownSlowOrFar) {
  const Bundling bundling;
  EXPECT_EQ(bundling.size(control, now), 0U);
  run_for(100ms, 12.5e6, 200us);
  EXPECT_EQ(bundling.size(control, now), 0U);
  control.restart();
  run_for(300ms, 125e6, 10ms);
  EXPECT_EQ(bundling.size(control, now), 0U);
}

TEST_F(Congestion, BundlesStopAtTheFirstLossIfNoneHasEverArrived) {
  Bundling bundling;
  run_for(50ms, 125e6, 200us);
  bundling.on_lost(packet, now);
  EXPECT_EQ(bundling.size(control, now + 29s), 0U);
  EXPECT_NE(bundling.size(control, now + 31s), 0U);
}

TEST_F(Congestion, BundlesStopWhileTheRemainsOfManyMayLieInTheReceiversKernel) {
  Bundling bundling;
  run_for(50ms, 125e6, 200us);
  ASSERT_GT(bundling.size(control, now), 2 * packet);
  bundling.on_bundle_delivered();
  bundling.on_lost(1'400'000, now);
  EXPECT_NE(bundling.size(control, now), 0U);
  bundling.on_lost(200'000, now);
  bundling.on_delivered(100'000, 1ms);
  EXPECT_EQ(bundling.size(control, now), 0U);
  EXPECT_NE(bundling.size(control, now + 30s), 0U);
  bundling.on_delivered(200'000, 1ms);
  EXPECT_NE(bundling.size(control, now), 0U) << "beyond a gigabit, whole datagrams are lost";
}

}  // namespace
}  // namespace wirecall::rtps
