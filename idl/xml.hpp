#pragma once

#include <set>

#include <pugixml.hpp>

#include "forms.hpp"

// What XML and XSD share.
namespace wirecall::idl {

using Node = pugi::xml_node;

/// In the order of `Primitive`.
inline constexpr std::array<std::string_view, 15> xml_primitives{
    "boolean", "byte",   "char8", "char16", "int8",    "uint8",   "int16",   "uint16",
    "int32",   "uint32", "int64", "uint64", "float32", "float64", "float128"};
/// Those that XML Schema lacks are defined in each schema, under a name that no IDL type can have.
inline constexpr std::array<std::string_view, 15> xsd_primitives{
    "xsd:boolean", "xsd:unsignedByte", "idl-char",          "idl-wchar",  "xsd:byte",
    "idl-uint8",   "xsd:short",        "xsd:unsignedShort", "xsd:int",    "xsd:unsignedInt",
    "xsd:long",    "xsd:unsignedLong", "xsd:float",         "xsd:double", "idl-longDouble"};

void set(Node node, std::string_view attribute, const std::string& value);
void set(Node node, const AppliedMarks& marks);
void set_element_marks(Node node, const Type& collection);
std::string text_of(const pugi::xml_document& document);
/// Whether XML and XSD have anything for it.
bool is_data(const Model::Entry& entry);

/// Without its namespace.
std::string_view local_name(std::string_view name);
std::vector<Node> elements_of(Node parent);

/// Collects the IDL that a document stands for, and where each part of it came from. Text from the document
/// gets into it only as a checked name, a checked expression or a literal.
class Translation {
 public:
  Translation(const Options& options, Model& model) : options_{options}, model_{model} {}

  /// Reads a file, unless it has been read, and has `translate` called with its root. A path is relative to
  /// the file being read.
  void read(const std::string& path, Node from, const std::function<void(Node)>& translate);
  std::vector<Token> finish();

  /// What follows comes from that element.
  void at(Node node);
  void add(std::string_view idl) { idl_.append(idl).append(" "); }
  /// As `a::b`, each part escaped.
  std::string name(Node node, std::string_view text, std::string_view separator = "::") const;
  std::string name_of(Node node) const;
  std::string expression(Node node, std::string_view text) const;
  /// A value for a type that may be a string or a character, which need no quotes.
  std::string value(Node node, std::string_view text, std::string_view type) const;
  bool is_true(Node node, const char* attribute) const;
  /// Adds the annotations among its attributes. Any attribute that is neither that nor among `others` is
  /// refused.
  void add_marks(Node node, std::string_view others, std::string_view type = {});
  /// The annotations that its attributes give the elements of a collection, as IDL.
  std::string element_marks(Node node) const;

  std::string required(Node node, const char* attribute) const;
  Position position_of(Node node) const;
  [[noreturn]] void refuse(Node node, std::string_view why) const { throw Error{position_of(node), why}; }
  [[noreturn]] void refuse_element(Node node, std::string_view expected) const;

  std::size_t depth = 0;

 private:
  void add_mark(Node node, pugi::xml_attribute attribute, std::string_view type);

  struct Origin {
    std::size_t offset;
    Position position;
    bool is_own;
  };

  const Options& options_;
  Model& model_;
  std::vector<const SourceFile*> open_;
  std::set<std::string> seen_;
  std::string idl_;
  std::vector<Origin> origins_;
};

void translate_xml(Translation& translation, Node root);
void translate_xsd(Translation& translation, Node root);

}  // namespace wirecall::idl
