#pragma once

#include <string>

namespace wirecall {

// In each policy a writer that offers a later value satisfies a reader that requests an earlier one.

enum class Reliability { best_effort, reliable };

/// `transient` and `persistent` are recognised in other stacks' endpoints, and refused in ours.
enum class Durability { volatile_, transient_local, transient, persistent };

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
