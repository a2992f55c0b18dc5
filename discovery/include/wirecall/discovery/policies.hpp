#pragma once

#include <string>

namespace wirecall {

// In each policy a writer that offers a later value satisfies a reader that requests an earlier one.

enum class Reliability { best_effort, reliable };

/// A writer that is not volatile keeps its history for readers that match later, in memory and until it
/// closes. `transient` and `persistent` keep no more than that. They are for matching the endpoints of other
/// stacks, and for the services of such stacks that store samples.
enum class Durability { volatile_, transient_local, transient, persistent };

/// What keeps a writer alive for another `liveliness_lease` (DDS 2.2.3.11).
enum class Liveliness {
  /// Its participant does, for as long as the process runs.
  automatic,
  /// A write or an `assert_liveliness` on any writer of its participant, or on the participant.
  manual_by_participant,
  /// A write or an `assert_liveliness` on the writer itself.
  manual_by_topic
};

/// A writer and a reader must have the same. With `exclusive`, each instance is read from its strongest
/// writer alone.
enum class Ownership { shared, exclusive };

/// Why a writer and a reader of one topic do not communicate.
struct Mismatch {
  /// A QoS policy as DDS names it ("RELIABILITY"), "mapping", or for their types "INCONSISTENT_TOPIC".
  std::string policy;
  /// The writer's value and the reader's. Text from a peer is escaped.
  std::string offered;
  std::string requested;
  /// For types, whose names are the values: the member that differs, and the rule.
  std::string reason{};

  friend bool operator==(const Mismatch&, const Mismatch&) = default;
};

/// "RELIABILITY: the writer offers best effort, the reader requests reliable".
std::string to_string(const Mismatch& mismatch);

}  // namespace wirecall
