#pragma once

#include "annotations.hpp"
#include "key_pragmas.hpp"

namespace wirecall::idl {

/// Reads declarations into the model, resolving and checking them as it goes: IDL declares before it uses.
/// Its members are in parser.cpp (definitions, interfaces) and parse_types.cpp.
class Parser {
 public:
  Parser(Model& model, const Options& options) : model_{model}, options_{options}, scopes_{model} {}

  void parse(const Preprocessed& text);
  /// Throws if something that was declared forward and is used has no definition.
  void check_complete() const;

 private:
  using Kind = Declaration::Kind;

  Marks read_marks();
  /// Also in other case, as Cyclone's compiler takes it, unless something of that name is declared.
  bool accept_keyword(std::string_view keyword);
  Declaration& declare(Kind kind);
  /// Marks it complete and gives it its place in the order.
  void define(Declaration& declaration, const Token& first);
  /// Reads "{", `read_one` in the declaration's scope until "}", and that.
  void read_body(Declaration& declaration, const std::function<void()>& read_one);
  /// Takes the ";" after a declaration or member, and the `//@` comments behind it.
  void end(Marks& marks);
  Value constant(const Type& type, bool is_in_template = false) {
    return read_constant(in_, type, scopes_, *scope_, is_in_template);
  }
  const Declaration& read_base(const Declaration& derived);
  /// True if only a forward declaration follows the name.
  bool is_forward(Declaration& declaration, const Token& first);

  void definition();
  /// False if no declaration of a type, a constant or an exception starts here.
  bool type_or_constant(Marks& marks);
  void module_definition(Marks& marks);
  void constant_definition(Marks& marks);
  void typedef_definition(Marks& marks);
  void annotation_definition();
  void interface_definition(Marks& marks);
  void attribute(Declaration& interface, Marks& marks);
  void operation(Declaration& interface, Marks& marks);
  Member parameter();
  std::vector<const Declaration*> exceptions();

  /// A struct, valuetype, exception, union, enum, bitmask or bitset. Null if none starts here.
  Declaration* constructed(Marks& marks, bool is_alone);
  void struct_body(Declaration& declaration);
  void discriminator(Declaration& declaration);
  void union_body(Declaration& declaration);
  void enum_body(Declaration& declaration, std::vector<std::optional<std::int64_t>>& numbers);
  void bitset_body(Declaration& declaration);
  void mark_aggregate(Declaration& declaration, Marks& marks) const;
  void mark_member(Member& member, Marks marks, const Declaration& owner) const;

  /// `range` is given what is said of its elements.
  Type type(Range& range);
  /// For a place where a type can have no range.
  Type type();
  std::optional<Primitive> primitive();
  Type template_type(Type::Kind kind, Range& range);
  void element_type(Type& collection, Range& range);
  std::uint32_t bound(bool is_in_template);
  /// A name and its array dimensions.
  Member declarator(const Type& element);

  Model& model_;
  const Options& options_;
  Scopes scopes_;
  Cursor in_{{}};
  KeyPragmas pragmas_;
  const Declaration* scope_ = &model_.declarations.front();
  std::size_t depth_ = 0;
  /// Where each declaration that was not complete then was first used.
  std::vector<std::pair<const Declaration*, Position>> early_uses_;
};

// The checks that need a whole declaration. Each throws.

/// `numbers`: those given by annotation, one for each member.
void number_enumerators(Declaration& declaration, const std::vector<std::optional<std::int64_t>>& numbers);
void check_names(const Declaration& declaration);
void check_keys(const Declaration& declaration);
void check_aggregate(const Declaration& declaration);
void check_interface(const Declaration& interface);
/// That it can be held by value, and is not nested or large beyond the limits.
void check_member_type(const Member& member);

}  // namespace wirecall::idl
