#pragma once

#include <chrono>
#include <cstdint>
#include <string>
#include <vector>

namespace wirecall {

/// What a participant has done since it was created.
struct Counters {
  std::uint64_t datagrams_sent = 0;
  std::uint64_t datagrams_received = 0;
  /// Samples and fragments sent again because a reader missed them.
  std::uint64_t retransmissions = 0;

  /// Calls made through futures, feeds and clients. Each that has started is pending, or in one of the next
  /// five.
  struct Calls {
    std::uint64_t started = 0;
    /// With a result or an exception.
    std::uint64_t answered = 0;
    std::uint64_t timed_out = 0;
    std::uint64_t cancelled = 0;
    /// Every instance was busy.
    std::uint64_t refused = 0;
    /// The service was lost, or the caller closed.
    std::uint64_t broken_off = 0;
    /// Times that a call was handed to another instance.
    std::uint64_t moved = 0;
  } calls;

  /// Requests to this participant's services and repliers.
  struct Requests {
    /// Given to an operation or a simple listener.
    std::uint64_t handled = 0;
    /// Of those, the ones that ended in a `RemoteException`.
    std::uint64_t failed = 0;
    /// Turned away at `Limits::max_queued_requests`, or while draining or closing.
    std::uint64_t refused = 0;
    /// Cancelled before they began.
    std::uint64_t cancelled = 0;
  } requests;

  /// What was dropped, by reason.
  struct Dropped {
    /// Datagrams, or their ends, that are not valid RTPS.
    std::uint64_t malformed_messages = 0;
    /// Discovery data that is invalid, or has a must-understand parameter that is not understood.
    std::uint64_t bad_announcements = 0;
    /// Participants and endpoints beyond their limits.
    std::uint64_t excess_announcements = 0;
    /// Types that a peer announced and did not tell in time, or that were invalid or too large.
    std::uint64_t unresolved_types = 0;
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
    /// Replies whose caller had gone, or no longer waited.
    std::uint64_t replies_without_caller = 0;
    /// Datagrams that the system would not send.
    std::uint64_t unsent_datagrams = 0;
    /// Lines beyond `Limits::max_log_lines`.
    std::uint64_t log_lines = 0;
  } dropped;

  /// The way to another participant, as the reliable samples that were sent along it have shown it.
  struct Path {
    /// Such as "192.0.2.7:7411".
    std::string address;
    /// The last round trip, with whatever queue there was, and the least of the last few seconds.
    std::chrono::nanoseconds round_trip{};
    std::chrono::nanoseconds least_round_trip{};
    /// The delivery rate, when we last had more to send than the path took. Zero if we never had.
    std::uint64_t bytes_per_second = 0;
    /// Samples and fragments, repeated ones included, and those of them that were lost.
    std::uint64_t sent = 0;
    std::uint64_t lost = 0;
  };
  /// One for each participant that is known now and has been sent a reliable sample.
  std::vector<Path> paths;
};

}  // namespace wirecall
