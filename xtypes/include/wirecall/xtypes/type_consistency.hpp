#pragma once

namespace wirecall {

/// How far a writer's type may differ from a reader's (XTypes 7.6.3.4). Only readers have it.
struct TypeConsistency {
  /// Whether an assignable type will do: ALLOW_TYPE_COERCION. Otherwise it must be the same in all but its
  /// name.
  bool allow_type_coercion = true;

  /// The writer's bound may be larger. What then exceeds the reader's is treated as `@try_construct` says.
  bool ignore_sequence_bounds = true;
  bool ignore_string_bounds = true;
  /// Members are told apart by their ids alone.
  bool ignore_member_names = false;
  /// The reader's type may have no member that the writer's lacks, unless it is optional.
  bool prevent_type_widening = false;
  /// Equal names are not enough where either type's definition is unknown.
  bool force_type_validation = false;

  friend bool operator==(const TypeConsistency&, const TypeConsistency&) = default;
};

}  // namespace wirecall
