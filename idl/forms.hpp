#pragma once

#include "output.hpp"
#include "token.hpp"

// What the readers and the writers of the three text forms share.
namespace wirecall::idl {

/// The IDL that an XML or XSD file stands for, with positions in that file. All rules are thus the parser's.
std::vector<Token> translate(const std::string& path, const Options& options, Model& model);

std::string write_idl(const std::vector<Model::Entry>& entries);
std::string write_xml(const std::vector<Model::Entry>& entries);
std::string write_xsd(const std::vector<Model::Entry>& entries);

/// A built-in annotation, which XML has as an attribute.
struct Mark {
  enum class Takes { nothing, word, expression, text };

  std::string_view annotation;
  std::string_view attribute;
  Takes takes;
};

const Mark* mark_for_attribute(std::string_view attribute);

/// Those that apply, each with its value: "true", a word in lower case, IDL's expression, or plain text.
using AppliedMarks = std::vector<std::pair<const Mark*, std::string>>;
AppliedMarks marks_of(const Declaration& declaration);
AppliedMarks marks_of(const Member& member, const Declaration& owner);
AppliedMarks marks_of_discriminator(const Declaration& declaration);
/// As XML has it.
const char* word_for(TryConstruct action);

/// As IDL has them. An enumerator has no scope.
std::string idl_literal(const Value& value);
std::string as_annotation(const Mark& mark, const std::string& value);

/// The modules and interfaces around a declaration, and then its name. One that is declared inside a struct
/// stands beside that, under both names.
std::vector<std::string> path_of(const Declaration& declaration);

/// Entries in which each type that a form cannot spell in its place has a typedef.
class Spellable {
 public:
  /// `outer` is null for a parameter or a result.
  using NeedsName = bool (*)(const Type& type, const Type* outer);

  Spellable(const std::vector<Model::Entry>& given, NeedsName needs_name);

  /// IDL has arrays only in declarators.
  static bool is_misplaced_array(const Type& type, const Type* outer) {
    return type.kind == Type::Kind::array && (outer == nullptr || outer->kind != Type::Kind::array);
  }

  std::vector<Model::Entry> entries;

 private:
  void name_within(Type& type, const Declaration& owner, const std::string& stem);
  void name(Type& type, const Type* outer, const Declaration& owner, const std::string& stem);

  NeedsName needs_name_;
  std::deque<Declaration> copies_;
};

}  // namespace wirecall::idl
