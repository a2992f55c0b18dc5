#pragma once

#include "token.hpp"

namespace wirecall::idl {

/// The names that have been declared, and what each means where (IDL 7.5). Case matters.
class Scopes {
 public:
  explicit Scopes(Model& model) : model_{model} {}

  /// Declares a name, or returns the module or the forward declaration that has it. What repeats one of the
  /// common types gets a declaration that no name leads to.
  Declaration& declare(const Declaration& scope, Declaration::Kind kind, const std::string& name,
                       Position position);
  /// Unless the name is taken: as in C++, two enums may have the same enumerator.
  void declare_enumerator(const Declaration& enumeration, std::size_t index);

  /// In that scope itself, or what it inherits.
  Declaration* find_in(const Declaration& scope, const std::string& name) const;
  /// In that scope or one around it.
  Declaration* find_from(const Declaration& scope, const std::string& name) const;

  /// Reads a scoped name. Throws if it is not declared.
  const Declaration& resolve(Cursor& in, const Declaration& scope) const;
  /// Reads a scoped name and gives its value. An enumerator of `expected` needs no scope.
  Value value_of(Cursor& in, const Declaration& scope, const Declaration* expected) const;

 private:
  Model& model_;
  std::map<std::pair<const Declaration*, std::string>, Declaration*> names_;
};

std::string lower_case(std::string_view text);

}  // namespace wirecall::idl
