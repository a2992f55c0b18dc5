#pragma once

#include <wirecall/rtps/detail/guid.hpp>

namespace wirecall::rtps {

/// Unassigned, and given special treatment by no other stack.
inline constexpr VendorId default_vendor_id{0x57, 0x43};
inline constexpr VendorId fast_dds_vendor_id{0x01, 0x0f};
inline constexpr VendorId cyclone_vendor_id{0x01, 0x10};

/// Everything in which we treat one stack differently from another.
struct Quirks {
  /// It is wirecall: it reads our private parameters, answers every HEARTBEAT_FRAG, and probes within a few
  /// round trips when an acknowledgement it asked for does not come.
  bool is_wirecall = false;

  /// Fast DDS answers a pre-emptive ACKNACK only if its base is 0, which Cyclone takes for malformed.
  bool preempts_with_base_zero = false;

  /// Fast DDS 3.3 and ROS 2 find the way back from a request by its related identity: the reply reader's
  /// GUID.
  bool wants_reply_reader_named = false;

  /// Cyclone applies DATA, GAP and a HEARTBEAT's first number to every reader in the process, whichever one
  /// they name. Readers that share a locator must therefore be sent the same samples.
  bool readers_share_a_stream = false;

  /// ROS 2 on Cyclone, which has no related identity, puts a header before each request and reply.
  bool has_ros2_header = false;
};

constexpr Quirks quirks_of(VendorId peer, VendorId own) {
  if (peer == own) return {.is_wirecall = true};
  if (peer == fast_dds_vendor_id) return {.preempts_with_base_zero = true, .wants_reply_reader_named = true};
  if (peer == cyclone_vendor_id) return {.readers_share_a_stream = true, .has_ros2_header = true};
  return {};
}

}  // namespace wirecall::rtps
