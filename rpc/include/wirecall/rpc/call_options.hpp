#pragma once

#include <optional>
#include <stop_token>

#include <wirecall/rtps/duration.hpp>

namespace wirecall {

/// What may differ from one call to the next. Set members by name: more may be added.
struct CallOptions {
  /// In place of the client's. For a feed it is how long to wait for each result.
  std::optional<Duration> timeout{};

  /// A stop ends the call at once in `CancelledError`, and tells a wirecall service.
  std::stop_token stop_token{};

  /// The request may run more than once, so it is sent again if its instance is lost or falls silent.
  bool idempotent = false;
};

/// How an unbound caller chooses among the instances that answer.
enum class Balancing {
  /// The one with the fewest of its calls, and of equals the one known longest. Calls that are made one after
  /// the other thus stay with one instance.
  least_outstanding,
  /// Each in turn.
  round_robin,
};

}  // namespace wirecall
