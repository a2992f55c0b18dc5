#include <cmath>
#include <utility>

#include <wirecall/rtps/detail/congestion_control.hpp>

namespace wirecall::rtps {
namespace {

using namespace std::chrono_literals;

/// As in RFC 9002, 7.2.
constexpr double first_window_packets = 10;
constexpr double loss_factor = 0.7;
/// Up to this share, loss without a queue is taken for noise.
constexpr double heavy_loss = 0.12;
/// How much of the loss share's memory one datagram is.
constexpr double loss_weight = 1.0 / 64;

double seconds(Nanoseconds length) { return std::chrono::duration<double>{std::max(length, 1ns)}.count(); }

}  // namespace

CongestionControl::CongestionControl(const Path& path)
    : path_{path},
      window_{
          std::clamp(static_cast<double>(path.receiver_room), packets(1), packets(first_window_packets))} {}

void CongestionControl::restart() {
  const std::size_t in_flight = in_flight_;
  *this = CongestionControl{path_};
  in_flight_ = in_flight;
}

// Only loopback has such large datagrams. It has no bottleneck, and fewer of them would leave a core idle.
double CongestionControl::least_window() const {
  constexpr std::size_t jumbo_frame = 16 << 10;
  const double wanted = packets(path_.datagram_size > jumbo_frame ? 8 : 3);
  return std::clamp(static_cast<double>(path_.receiver_room), packets(1), wanted);
}

std::size_t CongestionControl::window() const {
  return static_cast<std::size_t>(drain_ == Drain::no ? window_ : std::max(least_window(), carried_ / 2));
}

// What has arrived unreported uses up the surplus, so reports must come oftener than that. But each costs two
// small datagrams, which is felt where the window is small.
std::size_t CongestionControl::report_interval() const {
  // Only the very first datagram is sure to wait behind none of ours, and so shows the least round trip.
  if (least_round_trip() == 0ns && in_flight_ < 2 * path_.datagram_size) return path_.datagram_size;
  return std::min(window() / 2, static_cast<std::size_t>(std::max(packets(5), surplus_ / 2)));
}

Nanoseconds CongestionControl::least_round_trip() const {
  const Nanoseconds least = least_round_trip_.of_all();
  return least == Nanoseconds::max() ? 0ns : least;
}

double CongestionControl::sending_rate() const {
  return least_round_trip() == 0ns ? 0 : window_ / seconds(std::max(cycle(), steady_round_trip_.of_all()));
}

Nanoseconds CongestionControl::base_delay() const {
  return least_round_trip() +
         std::chrono::duration_cast<Nanoseconds>(path_.answer_delay * std::max(brake_, 0.4));
}

double CongestionControl::carried(double in_flight, Nanoseconds round_trip) const {
  return in_flight * std::min(1.0, seconds(base_delay()) / seconds(round_trip));
}

// A fast path needs more bytes than a slow one to bridge a late thread, but a surplus in proportion to the
// rate would never even out unequal shares. The square root does both: 25 kB at 100 Mbit/s, and 250 kB at 10
// Gbit/s.
double CongestionControl::surplus_at(double rate) const {
  constexpr double byte_seconds = 50;
  const double usual = std::max(packets(first_window_packets), std::sqrt(byte_seconds * rate));
  return std::max(least_window(), brake_ * std::min(usual, static_cast<double>(path_.receiver_room)));
}

Instant CongestionControl::next_departure(Instant now) {
  if (in_flight_ < window() && paced_until_ <= now) return now;
  limited_at_ = now;
  // Waking for a few datagrams at a time costs far less than waking for each.
  return in_flight_ < window() ? paced_until_ + time_to_pace(static_cast<double>(report_interval()) / 2)
                               : never;
}

// A little faster than the window can be sent, so that the window stays the limit.
Nanoseconds CongestionControl::time_to_pace(double bytes) const {
  const double speed = window_ * (is_starting_ ? 2 : 1.25);
  return std::chrono::duration_cast<Nanoseconds>(cycle() * bytes / speed);
}

CongestionControl::Departure CongestionControl::on_sent(std::size_t bytes, Instant now) {
  // Where reports are rare, the window is far larger than the reader's socket, and only the pacer protects
  // that.
  const double most = path_.answer_delay == 0ns ? surplus_ : static_cast<double>(path_.receiver_room) / 3;
  const double burst = std::max(packets(first_window_packets), std::min(surplus_, most));
  paced_until_ = std::max(paced_until_, now - time_to_pace(burst)) + time_to_pace(static_cast<double>(bytes));
  in_flight_ += bytes;
  return {now, in_flight_};
}

void CongestionControl::on_delivered(std::size_t bytes) {
  in_flight_ -= bytes;
  delivered_since_report_ += bytes;
  loss_share_ -= loss_share_ * loss_weight;
}

void CongestionControl::on_round_trip(Nanoseconds length, Instant now) {
  if (length < least_round_trip_.of_this_period()) least_seen_at_ = now;
  round_trip_ = std::max(length, 1ns);
  likely_round_trip_ = std::min(round_trip_, 2 * likely_round_trip_ + 20ms);
  least_round_trip_.add(round_trip_);
}

void CongestionControl::on_report(const Departure& newest, bool is_repair, Instant now) {
  if (is_repair && (least_round_trip() == 0ns || now - newest.time < least_round_trip())) return;
  round_trip_ = now - newest.time;
  const bool was_limited = limited_at_ >= newest.time;
  track_least_round_trip(newest, was_limited, now);
  for (int periods = 0; periods < 2; ++periods) {
    const Nanoseconds period = std::max<Nanoseconds>(base_delay() / 4, 2ms);
    if (now < steady_round_trip_.period_began + period) break;
    steady_round_trip_.begin_period(periods == 0 ? steady_round_trip_.period_began + period : now);
  }
  steady_round_trip_.add(round_trip_);

  const auto delivered = static_cast<double>(std::exchange(delivered_since_report_, 0));
  if (drain_ == Drain::no && newest.time > drain_step_at_)
    adjust_window(newest, std::min(delivered, window_), was_limited);
}

// A sender that starts behind the queue of others takes that queue for part of the path, and would get more
// than its share. So each drains its own queue when it has seen no shorter round trip for a while. The others
// then see one and start that while anew, and soon all drain together, as BBR's flows do.
void CongestionControl::track_least_round_trip(const Departure& newest, bool was_limited, Instant now) {
  // All must wait equally long. Only on a very long path would draining so often cost too much.
  const Nanoseconds patience = least_round_trip() < 250ms ? 1500ms : 15s;
  if (drain_ == Drain::no && least_round_trip() != 0ns && now > least_seen_at_ + patience) {
    least_round_trip_.begin_period(now);
    if (was_limited) drain_ = Drain::emptying;
    drain_step_at_ = now;
  } else if (drain_ == Drain::emptying && newest.time > drain_step_at_) {
    drain_ = Drain::measuring;
    drain_step_at_ = now;
  } else if (drain_ == Drain::measuring &&
             newest.time > drain_step_at_ + (round_trip_ - least_round_trip())) {
    drain_ = Drain::no;
    drain_step_at_ = now;
  }
  on_round_trip(round_trip_, now);
}

// What was in flight when a datagram left has all been delivered when its acknowledgement comes, one round
// trip later. That gives the delivery rate. Each report moves the window towards its target by the report's
// share of the window, so the window gets there in one round trip.
void CongestionControl::adjust_window(const Departure& newest, double delivered, bool was_limited) {
  const auto in_flight = static_cast<double>(newest.bytes_in_flight);
  const Nanoseconds steady = steady_round_trip_.of_all();
  carried_ = carried(in_flight, steady);
  surplus_ = surplus_at(in_flight / seconds(std::max(steady, base_delay())));
  // The last of a burst waits behind the others even on an idle path.
  const double own_burst = static_cast<double>(report_interval()) + packets(1);
  has_queue_ = in_flight - carried(in_flight, round_trip_) > std::min(own_burst, in_flight / 5);
  if (was_limited) {
    const double rate = (1 - loss_share_) * in_flight / seconds(round_trip_);
    delivery_rate_ +=
        (rate - delivery_rate_) * (delivery_rate_ == 0 ? 1 : std::max(delivered / window_ / 2, 0.125));
  }

  const double share = delivered / window_;
  const double target = carried_ + surplus_;
  if (has_queue_ && in_flight > target) {
    is_starting_ = false;
    window_ -= std::max(window_ - target, 0.0) * share;
  } else if (was_limited && in_flight >= window_ / 3 && newest.time > braked_at_) {
    const double filled = std::min(window_ + delivered, target);
    // A reader that answers late allows few rounds, so each has to go further.
    const double growth = !is_starting_ ? 0.25 : path_.answer_delay != 0ns && window_ < packets(256) ? 3 : 1;
    const double probed = std::min(window_ + growth * delivered, target + 3 * carried_);
    window_ = std::max({window_, filled, has_queue_ ? 0 : probed});
  }
  if (was_limited && newest.time > braked_at_) brake_ = std::min(1.0, brake_ + share / 32);
}

void CongestionControl::on_lost(std::size_t bytes, const Departure& departure, Instant now) {
  in_flight_ -= bytes;
  loss_share_ += (1 - loss_share_) * loss_weight;
  const bool is_heavy = loss_share_ > heavy_loss;
  // What left before the last braking could not profit from it (RFC 9002, 7.3.2).
  if (departure.time <= braked_at_ || (!has_queue_ && !is_heavy)) return;
  braked_at_ = now;
  is_starting_ = false;
  brake_ = std::max(brake_ * loss_factor, 0.05);
  surplus_ *= loss_factor;
  window_ = std::max(
      {least_window(), window_ * loss_factor, is_heavy ? 0 : std::min(window_, carried_ + surplus_)});
}

}  // namespace wirecall::rtps
