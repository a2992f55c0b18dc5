#pragma once

#include <map>
#include <memory>
#include <utility>
#include <vector>

#include <wirecall/rtps/detail/counts.hpp>
#include <wirecall/rtps/detail/locator.hpp>
#include <wirecall/rtps/detail/peer_clock.hpp>
#include <wirecall/rtps/detail/round_trip.hpp>
#include <wirecall/rtps/detail/vendor.hpp>

namespace wirecall::rtps {

class Link;
class ReaderProxy;
class WriterProxy;

/// A participant that we exchange samples with. Ours is one too, for endpoints that match each other.
struct Peer {
  /// Its endpoint, then ours.
  using Pair = std::pair<EntityId, EntityId>;

  GuidPrefix prefix;
  Quirks quirks;
  RoundTrip round_trip;
  /// Any message renews its lease.
  Instant last_heard;
  Locator heard_from;
  /// When its application last wrote or asserted liveliness, as far as we know.
  Instant asserted_at;
  /// Whether it has ever acknowledged anything, which shows that datagrams pass both ways.
  bool has_answered = false;
  /// It may be sending to an address of ours that does not face it. It is then told of no endpoint before it
  /// has answered, or it would match and write samples that never arrive.
  bool may_have_wrong_address = false;
  /// The bytes that its socket can hold, with the kernel's overhead. Zero if it does not say.
  std::uint32_t receive_buffer = 0;

  /// Kept only for a peer that `offers_old_samples`.
  PeerClock clock;
  CountOrigins count_origins;
  /// By our endpoint.
  std::map<EntityId, Counts> counts;
  /// Some of those counts have started again, and it has yet to match their endpoint anew. It is sent no new
  /// samples meanwhile, so that it has no reason to write an answer in the instant when it has no match.
  bool awaits_new_match = false;

  // Each proxy enters and removes itself.
  std::map<Pair, ReaderProxy*> readers;
  std::map<Pair, WriterProxy*> writers;
  std::vector<std::weak_ptr<Link>> links;

  /// How much may wait in its socket. The kernel's overhead may take half of what a socket holds.
  std::size_t room_in_socket() const {
    return receive_buffer != 0 ? receive_buffer / 2 : std::size_t{192} << 10;
  }
  Counts& counts_for(EntityId endpoint) {
    return counts.try_emplace(endpoint, count_origins.of(endpoint)).first->second;
  }
  /// Sends to `to` what went to the address `from`, at the same ports, and repeats what has had no answer.
  void move(const Locator& from, const Locator& to);
};

}  // namespace wirecall::rtps
