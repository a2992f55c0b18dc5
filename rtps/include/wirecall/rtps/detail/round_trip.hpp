#pragma once

#include <wirecall/rtps/detail/time.hpp>

namespace wirecall::rtps {

/// How long a reader holds an acknowledgement it was asked for, in the hope that a reply can carry it.
inline constexpr Nanoseconds ack_delay = std::chrono::microseconds{400};

/// How long it holds one that nobody asked for, in the hope that the next request can.
inline constexpr Nanoseconds lazy_ack_delay = std::chrono::milliseconds{10};

/// The measured round trip to one participant, and the repair timer that follows from it (after RFC 6298).
class RoundTrip {
 public:
  bool is_known() const { return known_; }
  void measured(Nanoseconds sample);

  /// An answer came `since_last` after the last of several HEARTBEATs, and may belong to any of them.
  void measured_ambiguously(Nanoseconds since_last);

  /// A report on part of a sample came before the timer rang, so the timer need not stay lengthened. Under
  /// heavy loss a large sample may never give a measurement that is beyond doubt.
  void answered_in_time() {
    if (!known_) doublings_ = 0;
  }

  /// How long to wait for an answer when `unanswered` attempts have already had none.
  Nanoseconds timeout(unsigned unanswered) const;

  /// How long after the last of `repairs` fruitless ones a request for another is ignored.
  Nanoseconds repair_holdoff(unsigned repairs) const;

 private:
  void smooth(Nanoseconds sample);

  Nanoseconds smoothed_{};
  Nanoseconds variation_{};
  unsigned doublings_ = 0;
  bool known_ = false;
};

}  // namespace wirecall::rtps
