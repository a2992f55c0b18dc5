#pragma once

#include <algorithm>
#include <array>

#include <wirecall/rtps/detail/time.hpp>

namespace wirecall::rtps {

/// Decides how much may be on its way along one path, and when the next datagram may leave. It is told what
/// was sent, delivered and lost.
///
/// The window is what the path itself carries, which is its delivery rate times its least round trip, plus a
/// small surplus that waits in the bottleneck's queue and keeps the bottleneck busy. Senders that share a
/// bottleneck keep the same surplus in its queue, and so get the same rate. Loss is a brake on the surplus
/// only: to halve the window for each loss would waste a radio link, whose losses are not congestion.
class CongestionControl {
 public:
  struct Path {
    std::size_t datagram_size = 0;
    /// The most that may wait at the receiver.
    std::size_t receiver_room = 0;
    /// How long the receiver waits before it answers a HEARTBEAT.
    Nanoseconds answer_delay{};
  };

  /// When a datagram left, and how much was then on its way, itself included.
  struct Departure {
    Instant time;
    std::size_t bytes_in_flight = 0;
  };

  explicit CongestionControl(const Path& path);

  /// Not after `now` if a datagram may leave at once, and `never` if it has to wait for an acknowledgement.
  Instant next_departure(Instant now);
  Departure on_sent(std::size_t bytes, Instant now);
  void on_delivered(std::size_t bytes);
  /// Follows the `on_delivered` of one report, with the newest datagram that the report has acknowledged.
  /// If that `is_repair`, an earlier copy may be what has arrived, and the round trip may seem too short.
  void on_report(const Departure& newest, bool is_repair, Instant now);
  void on_lost(std::size_t bytes, const Departure& departure, Instant now);
  /// The bytes are no longer on their way, and nobody will say what became of them.
  void on_forgotten(std::size_t bytes) { in_flight_ -= bytes; }
  /// A round trip that was measured without data.
  void on_round_trip(Nanoseconds length, Instant now);
  /// The path now leads through another network, of which nothing is known.
  void restart();

  std::size_t window() const;
  std::size_t bytes_in_flight() const { return in_flight_; }
  /// After how many bytes the sender should ask for a report.
  std::size_t report_interval() const;
  /// The last round trip, with whatever queue there was.
  Nanoseconds round_trip() const { return round_trip_; }
  /// The same, but it grows only by steps. A report that had to be asked for again seems as late
  /// as the timer was long, and must not make the next timer longer still.
  Nanoseconds likely_round_trip() const { return likely_round_trip_; }
  /// Whether enough is on its way to be lengthening the round trip.
  bool is_loaded() const { return in_flight_ > 2 * path_.datagram_size; }
  /// Zero until it has been measured.
  Nanoseconds least_round_trip() const;
  /// In bytes a second, when the sender last had more than the path took. Zero if it never had.
  double delivery_rate() const { return delivery_rate_; }
  /// In bytes a second, what the window allows. Zero until a report has come.
  double sending_rate() const;

 private:
  /// The least of the round trips in the last `Periods` periods.
  template <std::size_t Periods>
  class RecentLeast {
   public:
    RecentLeast() { least_.fill(Nanoseconds::max()); }

    Nanoseconds of_all() const { return std::ranges::min(least_); }
    Nanoseconds of_this_period() const { return least_.front(); }
    void add(Nanoseconds sample) { least_.front() = std::min(least_.front(), sample); }
    void begin_period(Instant now) {
      std::shift_right(least_.begin(), least_.end(), 1);
      least_.front() = Nanoseconds::max();
      period_began = now;
    }

    Instant period_began{};

   private:
    std::array<Nanoseconds, Periods> least_;
  };

  double packets(double count) const { return count * static_cast<double>(path_.datagram_size); }
  double least_window() const;
  /// How long a byte stays in flight when there is no queue.
  Nanoseconds cycle() const { return least_round_trip() + path_.answer_delay; }
  /// The same, but after a loss less of the reader's delay is excused, since a queue may be hiding in it.
  Nanoseconds base_delay() const;
  /// What of `in_flight` the path itself carries, if the round trip is that long.
  double carried(double in_flight, Nanoseconds round_trip) const;
  double surplus_at(double rate) const;
  Nanoseconds time_to_pace(double bytes) const;
  void track_least_round_trip(const Departure& newest, bool was_limited, Instant now);
  void adjust_window(const Departure& newest, double delivered, bool was_limited);

  Path path_;
  double window_;
  std::size_t in_flight_ = 0;
  std::size_t delivered_since_report_ = 0;
  /// The window doubles in each round trip until there is a queue.
  bool is_starting_ = true;
  /// When a datagram last had to wait. A sender that has little to say learns nothing of the path's capacity.
  Instant limited_at_ = at_once;
  /// When the pacer will have let out all that was sent.
  Instant paced_until_ = at_once;

  Nanoseconds round_trip_{};
  Nanoseconds likely_round_trip_{};
  /// Over a moment, which hides jitter, and over seconds, which shows the path without its queue.
  RecentLeast<2> steady_round_trip_;
  RecentLeast<4> least_round_trip_;
  Instant least_seen_at_ = at_once;
  /// The window is small for a moment, so that the queue empties and the least round trip can be seen.
  enum class Drain { no, emptying, measuring } drain_ = Drain::no;
  Instant drain_step_at_ = at_once;

  double delivery_rate_ = 0;
  /// As the last report showed them.
  double carried_ = 0;
  double surplus_ = 0;
  bool has_queue_ = false;
  /// The share of the usual surplus that the bottleneck's queue seems to have room for.
  double brake_ = 1;
  Instant braked_at_ = at_once;
  double loss_share_ = 0;
};

}  // namespace wirecall::rtps
