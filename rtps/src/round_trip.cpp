#include <algorithm>

#include <wirecall/rtps/detail/round_trip.hpp>

namespace wirecall::rtps {
namespace {

using namespace std::chrono_literals;

constexpr Nanoseconds first_timeout = 20ms;
constexpr Nanoseconds longest_backoff = 1s;
// Beyond the time for which the reader may hold its answer, for timers that fire late.
constexpr Nanoseconds least_margin = ack_delay + 200us;
constexpr unsigned most_doublings = 12;

}  // namespace

void RoundTrip::measured(Nanoseconds sample) {
  doublings_ = 0;
  if (known_) return smooth(sample);
  known_ = true;
  smoothed_ = sample;
  variation_ = sample / 8;
}

// Karn's rule: wait longer until an answer comes that is beyond doubt. With an estimate in hand the cause is
// usually loss, so the wait grows little, and the time since the last HEARTBEAT serves as a lower bound.
void RoundTrip::measured_ambiguously(Nanoseconds since_last) {
  doublings_ = std::min(doublings_ + 1, known_ ? 2U : 5U);
  if (known_ && since_last > smoothed_) smooth(since_last);
}

// When an answer is lost, the next acknowledgement is taken for it, however late the peer's own timer sends
// that. Unbounded, such samples would have the two ends lengthen each other's timers.
void RoundTrip::smooth(Nanoseconds sample) {
  sample = std::min(sample, 2 * smoothed_ + ack_delay);
  variation_ += (std::chrono::abs(sample - smoothed_) - variation_) / 4;
  smoothed_ += (sample - smoothed_) / 8;
}

Nanoseconds RoundTrip::timeout(unsigned unanswered) const {
  // However long the peer once took, it is asked again well within a lease.
  const Nanoseconds base = known_ ? smoothed_ + std::max(4 * variation_, least_margin) : first_timeout;
  if (base >= longest_backoff) return std::min(base, 2 * longest_backoff);
  // On a known path a few losses in a row say little, and doubling after each would give heavy loss a long
  // tail.
  const unsigned after_first = unanswered > 0 ? unanswered - 1 : 0;
  const unsigned doublings = std::max(doublings_, known_ ? after_first / 2 : after_first);
  return std::min(base * (1 << std::min(doublings, most_doublings)), longest_backoff);
}

// At first only a request that was sent before the repair arrived. But a path that passes HEARTBEATs and
// never the data, as one with a smaller MTU may, must not be tried again at the pace of its round trip.
Nanoseconds RoundTrip::repair_holdoff(unsigned repairs) const {
  constexpr unsigned prompt_repairs = 4;
  return repairs < prompt_repairs ? smoothed_ * 3 / 4 : timeout(repairs - prompt_repairs);
}

}  // namespace wirecall::rtps
