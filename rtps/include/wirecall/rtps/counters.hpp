#pragma once

#include <cstdint>

namespace wirecall {

/// What a participant has done since it was created.
struct Counters {
  std::uint64_t datagrams_sent = 0;
  std::uint64_t datagrams_received = 0;
  /// Samples and fragments sent again because a reader missed them.
  std::uint64_t retransmissions = 0;

  /// What was dropped, by reason.
  struct Dropped {
    /// Datagrams, or their ends, that are not valid RTPS.
    std::uint64_t malformed_messages = 0;
    /// Discovery data that is invalid, or has a must-understand parameter that is not understood.
    std::uint64_t bad_announcements = 0;
    /// Participants and endpoints beyond `Limits::max_participants` or `max_remote_endpoints`.
    std::uint64_t excess_announcements = 0;
    /// Received samples above `Limits::max_sample_size`.
    std::uint64_t oversized_samples = 0;
    /// Received samples that are not of the reader's type.
    std::uint64_t undecodable_samples = 0;
    /// Samples and fragments for which a reader had no room. A reliable writer sends them again.
    std::uint64_t unbuffered_samples = 0;
    /// Samples that outlived their lifespan or their request's time-out.
    std::uint64_t expired_samples = 0;
    /// Samples given up because their reader was silent for `Limits::max_silence` with a full history.
    std::uint64_t samples_for_silent_readers = 0;
    /// Replies whose caller had gone.
    std::uint64_t replies_without_caller = 0;
  } dropped;
};

}  // namespace wirecall
