#pragma once

#include <algorithm>

#include <wirecall/rtps/detail/submessages.hpp>

namespace wirecall::rtps {

/// The counts that one of our endpoints has used towards one participant (RTPS 8.4.15.7). They outlive any
/// match, because Fast DDS never recovers from a count that goes back.
class Counts {
 public:
  explicit Counts(Count last = 0) : of_samples_{last}, of_fragments_{last} {}

  /// For a HEARTBEAT or an ACKNACK.
  Count next() { return advance(of_samples_); }
  /// For a HEARTBEAT_FRAG or a NACK_FRAG.
  Count next_for_fragments() { return advance(of_fragments_); }

  /// Enough counts are left at this point to have everything acknowledged that is on its way.
  static constexpr Count nearly_spent = ~Count{0} - (Count{1} << 20);
  bool is_nearly_spent() const { return highest() >= nearly_spent; }
  Count highest() const { return std::max(of_samples_, of_fragments_); }

 private:
  // Zero is skipped, since it would make an ACKNACK pre-emptive.
  static Count advance(Count& count) { return count = count == ~Count{0} ? 1 : count + 1; }

  Count of_samples_;
  Count of_fragments_;
};

/// What the counts towards a participant go on from. Discovery's are kept apart, since they cannot start
/// again.
struct CountOrigins {
  Count builtin = 0;
  Count user = 0;

  Count& of(EntityId endpoint) { return is_builtin(endpoint) ? builtin : user; }
};

}  // namespace wirecall::rtps
