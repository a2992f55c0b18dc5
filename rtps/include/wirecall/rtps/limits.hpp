#pragma once

#include <cstddef>
#include <optional>

#include <wirecall/cdr/decode_limits.hpp>
#include <wirecall/rtps/duration.hpp>

namespace wirecall {

namespace detail {
/// The second is for a build with the CMake option WIRECALL_SMALL_NODE.
constexpr std::size_t by_build([[maybe_unused]] std::size_t usual, [[maybe_unused]] std::size_t small_node) {
#ifdef WIRECALL_SMALL_NODE
  return small_node;
#else
  return usual;
#endif
}

/// A small node's samples are too small to repay the code and the buffers that move many datagrams at once.
inline constexpr bool moves_bulk = by_build(1, 0) != 0;
}  // namespace detail

/// Every capacity of a participant, and what happens when it is reached. Set members by name: more will be
/// added.
struct Limits {
  /// Bytes in one serialized sample. A larger one is refused when written, and skipped when received.
  std::size_t max_sample_size = detail::by_build(64 << 20, 32 << 10);

  /// What decoding one sample may cost. A costlier one is dropped.
  cdr::DecodeLimits decoding{.base_memory = detail::by_build(cdr::DecodeLimits{}.base_memory, 64 << 10),
                             .memory_per_byte = detail::by_build(cdr::DecodeLimits{}.memory_per_byte, 16)};

  /// Samples, and their bytes, in one history: what a writer holds for one reader, what a reader holds for
  /// the application, and what a requester holds while it has no service. A full reader stops acknowledging;
  /// a full writer or requester blocks for `max_blocking_time`, then throws. One sample always fits.
  std::size_t max_history_samples = detail::by_build(4096, 64);
  std::size_t max_history_bytes = detail::by_build(64 << 20, 64 << 10);

  /// How long a reader may leave a writer unanswered. After that its full history blocks nobody: its oldest
  /// sample makes room for the newest.
  Duration max_silence = std::chrono::seconds{1};

  /// A ceiling on the unacknowledged bytes on their way to one reader. The rest waits in the history.
  /// Congestion control finds how much a path takes, with or without this ceiling.
  std::optional<std::size_t> send_window{};

  /// Samples of one writer that a reader keeps while an earlier one is missing. Later ones are sent again.
  std::size_t max_reorder_samples = detail::by_build(256, 16);

  /// Bytes of early and partly received samples in the whole participant. More are sent again.
  std::size_t max_reorder_bytes = detail::by_build(256 << 20, 256 << 10);

  /// Writers, lost with their participant's lease, whose position a reader remembers so as to deliver
  /// nothing twice if they return. The oldest is forgotten.
  std::size_t max_lost_writers = detail::by_build(1024, 32);

  /// Other participants. More are ignored.
  std::size_t max_participants = detail::by_build(4096, 32);

  /// Their endpoints in all, and the memory for them. More are ignored. Those of topics that this participant
  /// does not use get half of each, and are asked for again when it gets another endpoint.
  std::size_t max_remote_endpoints = detail::by_build(65536, 64);
  std::size_t max_remote_endpoint_bytes = detail::by_build(64 << 20, 128 << 10);

  /// How long a peer has to tell us a type that it announces, and the memory for all such types. Beyond
  /// either, the type is matched by its name.
  Duration max_type_wait = std::chrono::milliseconds{500};
  std::size_t max_remote_type_bytes = std::size_t{32} << 20;

  /// Instances whose writers one reader keeps track of, if it reports their states. Of further ones it
  /// reports only what writers say.
  std::size_t max_instances = detail::by_build(65536, 64);

  /// Participant indices probed on each peer host. One with a higher index is found when it probes us.
  std::size_t max_probed_participants = 32;

  /// Futures of one requester that await a reply. One more call throws.
  std::size_t max_pending_calls = detail::by_build(65536, 64);

  /// Requests that one service holds, waiting or begun. One more is refused as busy.
  std::size_t max_queued_requests = detail::by_build(4096, 32);

  /// Results of one feed that may be sent and not yet taken. Then its service stops asking for more.
  std::size_t feed_window = detail::by_build(64, 8);

  /// Different GUIDs in the request ids of one writer that a replier can still route replies to. Normally
  /// there is one. The oldest is forgotten, and a reply to it is dropped.
  std::size_t max_caller_identities = detail::by_build(4096, 8);

  /// How long closing waits for what was written to be acknowledged. The rest is abandoned.
  Duration max_linger = std::chrono::milliseconds{500};

  /// Bytes asked for as each socket's buffer; the system may grant fewer. What overflows is sent again.
  std::size_t socket_buffer = detail::by_build(4 << 20, 128 << 10);

  /// The size at which a capture file is no longer added to.
  std::size_t max_capture_bytes = detail::by_build(256 << 20, 4 << 20);

  /// Log lines of each level in a second. More are left out and counted.
  std::size_t max_log_lines = 100;
};

}  // namespace wirecall
