#pragma once

#include "token.hpp"

namespace wirecall::idl {

/// Reads and evaluates a constant expression (IDL 7.4.1.4.3). The preprocessor's comparisons and logic work
/// too.
struct Expression {
  Cursor& in;
  /// Reads a name and gives its value.
  std::function<Value(Cursor&)> named_value;
  /// The integer type whose bits `~` inverts.
  Primitive bits_of_complement = Primitive::int64;
  /// Outside parentheses, ">" then ends the expression.
  bool is_in_template = false;

  Value evaluate() const;
};

/// The value as a constant of that type. Throws if it is of another kind or out of range.
Value convert(Value value, const Type& declared, Position position);

}  // namespace wirecall::idl
