#pragma once

#include <optional>

#include <wirecall/rtps/detail/time.hpp>

namespace wirecall::rtps {

/// What we know of a peer's calendar clock, which may be set to anything. It serves to tell the samples that
/// the peer wrote before a reader existed from those that the reader has merely missed.
class PeerClock {
 public:
  /// Notes the timestamp of a sample that the peer has only just written. The sample's time on the way makes
  /// the clock seem slow, so the error is on the side of delivering a sample.
  void note(Timestamp stamped, Instant arrival) { reading_ = Moment{arrival, stamped}; }

  bool is_known() const { return reading_.has_value(); }
  /// The peer has been asked for a fresh timestamp, which is waited for until then.
  void await(Instant deadline) { awaited_until_ = deadline; }
  bool is_awaited(Instant now) const { return !reading_ && now < awaited_until_; }

  /// Whether a sample with that timestamp was written before `start`.
  bool was_before(Timestamp stamped, const Moment& start, Instant now) const {
    if (reading_) return stamped < reading_->calendar_at(start.instant);
    // All that we can do is trust that the clocks agree. A sample from the future shows that they do not, and
    // to run an old request would be worse than to miss a new one.
    constexpr std::chrono::milliseconds tolerance{100};
    return stamped < start.timestamp || stamped > start.calendar_at(now) + tolerance;
  }

 private:
  std::optional<Moment> reading_;
  Instant awaited_until_ = at_once;
};

}  // namespace wirecall::rtps
