#pragma once

#include <span>

#include <wirecall/dds/qos.hpp>

#include "field.hpp"

namespace wirecall::filter {

/// The place of a field in `Query::fields`.
struct FieldIndex {
  std::size_t value;
};

using Operand = std::variant<FieldIndex, xtypes::Integer, double, std::string>;

enum class Relation { equal, unequal, less, less_or_equal, greater, greater_or_equal, like };

struct Condition {
  enum class Kind { comparison, all_of, any_of, negation };

  Kind kind = Kind::comparison;
  std::vector<Condition> parts{};
  Operand left{};
  Relation relation = Relation::equal;
  Operand right{};
};

/// A filter with its names looked up and its parameters filled in.
struct Query {
  std::vector<Field> fields;
  Condition condition;
  bool has_pattern = false;
  /// The parameters as other stacks can read them, with each text in quotes.
  std::vector<std::string> parameters;
};

/// The type must outlive the query. Throws `Mistake`.
Query parse(const ContentFilter& filter, const xtypes::Type& type);

/// `values` are those of the query's fields. As in SQL, a comparison with a value that is absent is neither
/// true nor false, and neither is its negation.
bool is_true(const Condition& condition, std::span<const Scalar> values);

}  // namespace wirecall::filter
