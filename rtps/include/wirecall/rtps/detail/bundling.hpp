#pragma once

#include <wirecall/rtps/detail/congestion_control.hpp>

namespace wirecall::rtps {

/// Decides when several fragments leave in one datagram that is larger than the MTU, which IP then splits.
///
/// Other stacks read one datagram with each system call, so on a fast network their readers cannot keep up
/// with datagrams of the MTU. But RFC 8085, 3.2, has good reasons against larger ones: the remains of one
/// that is partly lost stay in the receiving kernel for 30 seconds, and Linux joins no more when it holds 4
/// MB of them. So bundles are only for a path that is near and fast, and only so many may be lost.
class Bundling {
 public:
  /// The most bytes that the next datagram may have, or zero if it is to fit the MTU.
  std::size_t size(const CongestionControl& control, Instant now) const;
  /// So many bytes left and were acknowledged within that time.
  void on_delivered(std::size_t bytes, Nanoseconds time);
  void on_bundle_delivered() { has_passed_ = true; }
  void on_lost(std::size_t bytes, Instant now);

 private:
  /// Each byte that is lost moves this on.
  Instant forgiven_at_ = at_once;
  /// Whether a bundle has ever arrived. Some firewalls drop every IP fragment.
  bool has_passed_ = false;
};

}  // namespace wirecall::rtps
