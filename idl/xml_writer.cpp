// The XML representation of types (XTypes 7.3.2), written.

#include "xml.hpp"

namespace wirecall::idl {
namespace {

/// Attributes can say no more than: an array of one kind of collection.
bool is_beyond_attributes(const Type& type, const Type* outer) {
  return !type.arguments.empty() && outer != nullptr && outer->kind != Type::Kind::array;
}

std::string absolute_name(const Declaration& declaration) {
  return "::" + join(path_of(declaration), "::", std::identity{});
}
std::string max_length(std::uint32_t bound) { return bound == 0 ? "-1" : std::to_string(bound); }

void set_basic_type(Node node, const Type& type, const char* attribute, const char* non_basic,
                    const char* length) {
  if (type.kind == Type::Kind::primitive)
    return set(node, attribute, std::string{xml_primitives.at(static_cast<std::size_t>(type.primitive))});
  if (type.kind == Type::Kind::named) {
    set(node, attribute, "nonBasic");
    return set(node, non_basic, absolute_name(*type.declaration));
  }
  set(node, attribute, type.kind == Type::Kind::string ? "string" : "wstring");
  if (type.bound != 0) set(node, length, max_length(type.bound));
}

void set_type(Node node, const Type& declared) {
  std::string dimensions;
  const Type* type = &declared;
  for (; type->kind == Type::Kind::array; type = &type->arguments.front())
    dimensions += fmt::format(",{}", type->bound);
  set_basic_type(node, type->arguments.empty() ? *type : type->arguments.back(), "type", "nonBasicTypeName",
                 "stringMaxLength");
  if (type->kind == Type::Kind::sequence) set(node, "sequenceMaxLength", max_length(type->bound));
  if (type->kind == Type::Kind::map) {
    set_basic_type(node, type->arguments.front(), "mapKeyType", "mapKeyNonBasicTypeName",
                   "mapKeyStringMaxLength");
    set(node, "mapMaxLength", max_length(type->bound));
  }
  set_element_marks(node, *type);
  if (!dimensions.empty()) set(node, "arrayDimensions", dimensions.substr(1));
}

Node add_named(Node parent, const char* element, const std::string& name,
               const Annotations& annotations = {}) {
  Node node = parent.append_child(element);
  if (!name.empty()) set(node, "name", name);
  for (const auto& [annotation, values] : annotations) {
    const Node applied = add_named(node, "annotate", annotation);
    for (const auto& [member, value] : values)
      set(add_named(applied, "member", member), "value", idl_literal(value));
  }
  return node;
}

void add_bitfields(Node node, const Declaration& bitset) {
  std::int64_t next = bitset.bases.empty() ? 0 : bitset.bases.front()->bit_bound;
  const auto skip_to = [&](std::int64_t position) {
    if (position > next) set(node.append_child("bitfield"), "bitBound", std::to_string(position - next));
  };
  for (const Member& field : bitset.members) {
    skip_to(field.number);
    const Node child = add_named(node, "bitfield", field.name, field.annotations);
    set_type(child, field.type);
    set(child, "bitBound", std::to_string(field.width));
    next = field.number + field.width;
  }
  skip_to(bitset.bit_bound);
}

void add_member(Node parent, const Member& member, const Declaration& owner) {
  using enum Declaration::Kind;
  if (owner.kind == union_) {
    parent = parent.append_child("case");
    for (const Value& label : member.labels)
      set(parent.append_child("caseDiscriminator"), "value", idl_literal(label));
    if (member.is_default) set(parent.append_child("caseDiscriminator"), "value", "default");
  }
  const Node node = add_named(parent,
                              owner.kind == enumeration ? "enumerator"
                              : owner.kind == bitmask   ? "flag"
                                                        : "member",
                              member.name, member.annotations);
  if (owner.kind > bitmask) set_type(node, member.type);
  set(node, marks_of(member, owner));
}

void add_declaration(Node parent, const Declaration& it, const std::string& name) {
  using enum Declaration::Kind;
  // An exception is data like any struct's.
  constexpr std::array elements{"module", "const",  "typedef", "enum", "bitmask",   "bitset",
                                "struct", "struct", "union",   "",     "annotation"};
  Node node = add_named(parent, elements.at(static_cast<std::size_t>(it.kind)), name, it.annotations);
  if (!it.bases.empty())
    set(node, "baseType",
        it.kind == annotation ? path_of(*it.bases.front()).back() : absolute_name(*it.bases.front()));
  set(node, marks_of(it));
  if (it.kind == constant || it.kind == alias) set_type(node, it.type);
  if (it.kind == constant) set(node, "value", idl_literal(it.value));
  if (it.kind == union_) {
    const Node discriminator = node.append_child("discriminator");
    set_type(discriminator, it.type);
    set(discriminator, marks_of_discriminator(it));
  }
  if (it.kind == bitset) return add_bitfields(node, it);
  for (const Member& member : it.members) add_member(node, member, it);
}

}  // namespace

std::string write_xml(const std::vector<Model::Entry>& entries) {
  std::vector<Model::Entry> data;
  std::ranges::copy_if(entries, std::back_inserter(data), is_data);
  const Spellable spellable{data, &is_beyond_attributes};
  pugi::xml_document document;
  const Node root = document.append_child("types");
  for (const Model::Entry& entry : spellable.entries) {
    const std::vector<std::string> path = path_of(*entry.declaration);
    Node parent = root;
    for (const std::string& module : std::span{path}.first(path.size() - 1)) {
      const Node last = parent.last_child();
      const bool is_open =
          last.name() == std::string_view{"module"} && last.attribute("name").value() == module;
      parent = is_open ? last : add_named(parent, "module", module);
    }
    if (entry.is_forward) {
      set(add_named(parent, "forward_dcl", path.back()), "kind",
          entry.declaration->kind == Declaration::Kind::union_ ? "union" : "struct");
    } else {
      add_declaration(parent, *entry.declaration, path.back());
    }
  }
  return text_of(document);
}

}  // namespace wirecall::idl
